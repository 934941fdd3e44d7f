import { expect, test } from 'vitest';
import { filesOf } from '../../support/doc-examples.js';
import { FEEDBACK_COMPONENTS, FEEDBACK_PACKAGE } from '../../support/feedback-model.js';
import { tempFolder } from '../../support/folders.js';
import { sen, startSen } from '../../support/sen.js';
import { objectIn, systemIn, urlOf } from '../../support/system.js';
import { NOTES, notesRig, startServer, TOKEN } from './rig.js';

test('lock-step over NATS, with threads and a gateway client, gives the trace of one process', async (context) => {
  const { url } = await startServer(context);
  const system = systemIn(FEEDBACK_PACKAGE);
  const [A, B, C] = FEEDBACK_COMPONENTS;
  async function traceOf(subject, placement) {
    const kernels = placement.map((build, index) => {
      const master = index === 0 ? { clockMaster: true, expectClocks: placement.length } : {};
      const kernel = { runMode: 'virtualTime', clockBus: 'loop.clocks', clockName: `k${index}`, ...master };
      const nats = { name: 'nats', group: 0, servers: [url], subject };
      // Only the first kernel loads ether, so the others are reached through NATS or not at all.
      return system.start({ kernel, build, ...(index === 0 ? { load: [nats] } : { ether: nats }) });
    });
    const client = await system.connect(await urlOf(kernels[0]));
    const master = await objectIn(await client.query('SELECT * FROM loop.clocks'), 'master');
    const list = await client.query('SELECT * FROM loop.bus');
    await master.advanceTime(3_000_000_000n);
    const nodes = await Promise.all(['a', 'b', 'c'].map((name) => objectIn(list, name)));
    await expect.poll(() => nodes.map(({ cycles }) => cycles)).toEqual([180, 150, 21]);
    const traces = nodes.map(({ trace }) => trace);
    for (const { code, stderr } of await Promise.all(kernels.map((kernel) => kernel.stop()))) {
      expect({ code, problems: stderr.match(/.*\[(warning|error)\].*/g) }).toEqual({ code: 0, problems: null });
    }
    return traces;
  }
  const expected = await traceOf('alone', [[A, B, C]]);
  expect(await traceOf('spread', [[A], [{ ...B, thread: true }], [C]])).toEqual(expected);
});

test('kernels that also reach each other by ether keep one link', async (context) => {
  const { url } = await startServer(context);
  const system = systemIn(NOTES);
  const kernels = ['a', 'b'].map((name) =>
    system.start({
      load: [{ name: 'nats', servers: [url] }],
      build: [{ name: 'sim', freqHz: 30, imports: ['notes'], objects: [{ name, class: 'notes.Note', bus: 'my.bus' }] }],
    }),
  );
  await Promise.all(kernels.map((kernel) => kernel.waitFor('connected to nats')));
  const notes = await (await system.connect(await urlOf(kernels[0]))).query('SELECT * FROM my.bus');
  await (await objectIn(notes, 'b')).setNextText('once');
  await objectIn(notes, 'a');
  expect(notes.length).toBe(2);
  const results = await Promise.all(kernels.map((kernel) => kernel.stop()));
  expect(results.map(({ stderr }) => stderr.match(/linked to the kernel/g)?.length)).toEqual([1, 1]);
});

test.skipIf(process.platform === 'win32')('a slow consumer that the server cuts off catches up', async (context) => {
  const server = await startServer(context, 'max_pending: 1MB, write_deadline: "200ms"');
  const rig = notesRig();
  const writer = await rig.start('writer', { servers: [server.url] });
  const system = systemIn({});
  const slow = system.start({ load: [{ name: 'nats', servers: [server.url], token: TOKEN }] });
  const notes = await (await system.connect(await urlOf(slow))).query('SELECT * FROM my.bus');
  await objectIn(notes, 'writer');

  slow.child.kill('SIGSTOP');
  await writer.write('x'.repeat(12_000_000));
  await server.running.waitFor('Slow Consumer');
  await writer.write('the end');
  slow.child.kill('SIGCONT');
  await slow.waitFor('lost the connection');
  await expect.poll(() => notes.get('writer')?.text === 'the end').toBe(true);
});

test("the manual's example runs, and neither its log nor --print-config shows a secret", async (context) => {
  const server = await startServer(context, 'authorization { user: sim, password: "hush-1" }');
  const cwd = tempFolder({
    ...filesOf('nats.md'),
    'inline.yaml': `load: [{ name: nats, servers: ['nats://sim:hush-1@127.0.0.1:${server.port}'], token: hush-2, authToken: hush-3 }]`,
  });
  const env = { NATS_1: server.url, NATS_2: server.url, NATS_PASSWORD: 'hush-1', TEAM_TOKEN: 'hush-2' };
  const files = ['cluster.yaml', 'inline.yaml'];
  const kernels = files.map((file) => startSen(['run', file], { cwd, env }));
  await Promise.all(kernels.map((kernel) => kernel.waitFor('linked to the kernel')));
  const printed = await Promise.all(files.map((file) => sen(['run', file, '--print-config'], { cwd, env })));
  for (const { code, stdout, stderr } of [...printed, ...(await Promise.all(kernels.map((it) => it.stop())))]) {
    expect(code).toBe(0);
    expect(stdout + stderr).toContain('nats');
    expect(stdout + stderr).not.toContain('hush');
  }
});
