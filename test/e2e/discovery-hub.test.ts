import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder, writeFiles } from '../support/folders.js';
import { allSee, prepareOnlookers } from '../support/onlooker.js';
import { startSen } from '../support/sen.js';

const onlookers = prepareOnlookers();

/** Kernels on loopback that share no folder, so that only the hub can bring them together. */
function system() {
  const cwd = tempFolder();
  let count = 0;
  function start(names: string[], ether) {
    const file = `kernel${++count}.yaml`;
    writeFiles(cwd, { [file]: JSON.stringify({ load: [{ name: 'ether', ...ether }], ...onlookers(...names) }) });
    return startSen(['run', file], { cwd, env: { SEN_TOKEN: 'a secret', SEN_RUNTIME_DIR: tempFolder() } });
  }
  const member = (names: string[], port: number, ether = {}) =>
    start(names, {
      discovery: { type: 'TcpDiscovery', value: { beamPeriod: '50 ms', hubAddress: { port } } },
      ...ether,
    });
  async function hub() {
    const kernel = start([], { runDiscoveryHub: 0 });
    await kernel.waitFor(/hub is on .*port \d+\./);
    return { kernel, port: Number(/hub is on .*port (\d+)/.exec(kernel.stderr)![1]) };
  }
  return { member, hub };
}

test('after two quick restarts of the hub, objects come back once, and one deleted meanwhile is gone', async () => {
  const { member, hub } = system();
  const { kernel: first, port } = await hub();
  const [a, b] = [member(['a'], port), member(['b'], port)];
  await allSee([a, b], 'a=0 b=0');

  await first.stop('SIGKILL');
  const second = member(['h', 'deleted'], port, { runDiscoveryHub: port });
  await allSee([a, b, second], 'a=0 b=0 deleted=0 h=0');
  await second.stop('SIGKILL');
  const [third, newcomer] = [member(['h'], port, { runDiscoveryHub: port }), member(['c'], port)];
  await allSee([a, b, third, newcomer], 'a=0 b=0 c=0 h=0');

  for (const { stderr } of [a, b]) {
    expect(stderr.match(/\w+ left/g)!.sort()).toEqual(['deleted left', 'h left']);
    expect(stderr.match(/linked to the kernel/g)).toHaveLength(4);
    expect(stderr.match(/joined the discovery hub/g)).toHaveLength(3);
  }
});

test("one client's broken pipe disturbs no other client of a hub", async () => {
  const { member, hub } = system();
  const { kernel, port } = await hub();
  const toHub: Socket[] = [];
  const cable = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    toHub.push(far);
    near.pipe(far).pipe(near);
    for (const end of [near, far]) end.on('error', () => {}).on('close', () => (near.destroy(), far.destroy()));
  });
  onTestFinished(() => void cable.close());
  await once(cable.listen(0, '127.0.0.1'), 'listening');
  const steady = member(['a'], port);
  const broken = member(['b'], (cable.address() as AddressInfo).port);
  await allSee([steady, broken], 'a=0 b=0');

  // Each reset comes as the hub is writing to that client.
  for (const round of [1, 2, 3]) {
    await expect.poll(() => broken.stderr.match(/joined the discovery hub/g)?.length).toBe(round);
    await once(toHub.at(-1)!, 'data');
    toHub.at(-1)!.resetAndDestroy();
  }
  await broken.stop('SIGKILL');
  await allSee([steady, member(['c'], port)], 'a=0 c=0');
  expect(steady.stderr.match(/joined the discovery hub|cannot use|\w+ left/g)).toEqual([
    'joined the discovery hub',
    'b left',
  ]);
  expect((await kernel.stop()).code).toBe(0);
});
