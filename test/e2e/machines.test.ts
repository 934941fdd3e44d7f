import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { deploymentCommands, makeCertificates } from '../support/certificates.js';
import { filesOf } from '../support/doc-examples.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { makeNetwork } from '../support/network.js';
import { allSee, prepareOnlookers } from '../support/onlooker.js';

const onlookers = prepareOnlookers();

/** Four hosts with the files of docs/deployment.md. The kernel of the n-th has one object, `sim<n>`. */
function lab(context) {
  const hosts = makeNetwork(context, 4);
  const model = { kernel: { appName: '@env(MACHINE)', linkTimeout: '2 s' }, ...onlookers('@env(MACHINE)') };
  const cwd = tempFolder({ ...filesOf('deployment.md'), 'model.yaml': JSON.stringify(model) });
  makeCertificates(context, Object.fromEntries(hosts.map(({ address }, at) => [`sim${at + 1}`, address])), cwd);
  const SEN_TOKEN = execFileSync('openssl', deploymentCommands('openssl rand')[0]!, { encoding: 'utf8' }).trim();
  let count = 0;
  const sen = (n: number, args: string[], env = {}) =>
    hosts[n - 1]!.sen(args, { cwd, env: { SEN_TOKEN, MACHINE: `sim${n}`, ...env } });
  function run(n: number, include: string[], ether = {}, env = {}) {
    const name = `kernel${++count}.yaml`;
    writeFiles(cwd, { [name]: JSON.stringify({ include, load: [{ name: 'ether', ...ether }] }) });
    return sen(n, ['run', name], env);
  }
  return { hosts, sen, run };
}

async function stopCleanly(kernels) {
  const results = await Promise.all(kernels.map((kernel) => kernel.stop()));
  expect(results.map(({ code }) => code)).toEqual(kernels.map(() => 0));
}

test.for([
  { by: 'multicast', first: 'multicast.yaml', other: 'multicast.yaml' },
  { by: 'hub', first: 'hub.yaml', other: 'member.yaml' },
])(
  'three hosts find each other by $by, talk over TLS, converge after a partition, and refuse impostors',
  async ({ by, first, other }, context) => {
    const { hosts, sen, run } = lab(context);
    const kernels = [first, other, other].map((file, at) => run(at + 1, [file, 'tls.yaml']));
    const [one, two, three] = kernels;
    await allSee(kernels, 'sim1=0 sim2=0 sim3=0');
    for (const { stderr } of kernels) expect(stderr).toContain('listening on wss://');

    hosts[2]!.cut();
    await Promise.all([allSee([one, two], 'sim1=0 sim2=0'), allSee([three], 'sim3=0')]);
    expect(three!.stderr).toContain('the peer has been silent');
    const calls = [sen(1, ['call', 'my.bus.sim1.add', '5']), sen(3, ['call', 'my.bus.sim3.add', '7'])];
    expect(await Promise.all(calls.map((call) => call.exited))).toMatchObject([{ stdout: '5\n' }, { stdout: '7\n' }]);
    await Promise.all([allSee([one, two], 'sim1=5 sim2=0'), allSee([three], 'sim3=7')]);
    hosts[2]!.heal();
    await allSee(kernels, 'sim1=5 sim2=0 sim3=7');

    const foreign = makeCertificates(context, { sim4: '10.0.0.4' }).of('sim4');
    const wrongSecret = run(4, [other, 'tls.yaml'], {}, { SEN_TOKEN: 'another secret' });
    await wrongSecret.waitFor(/10\.0\.0\.1.*: wrong secret/);
    await one!.waitFor('from 10.0.0.4: wrong secret');
    await stopCleanly([wrongSecret]);
    const wrongCertificate = run(4, [other], { tls: foreign });
    await wrongCertificate.waitFor(/wss:\/\/10\.0\.0\.1:\d+: its certificate is not signed by a trusted authority/);
    if (by === 'multicast') await one!.waitFor(/wss:\/\/10\.0\.0\.4:\d+: its certificate is not signed by a trusted/);
    await stopCleanly([wrongCertificate, ...kernels]);
    for (const { stderr } of kernels) expect(stderr).not.toContain('sim4');
    for (const { stderr } of [wrongSecret, wrongCertificate]) expect(stderr).not.toContain('linked to');
  },
);

test('one list of peers serves all hosts, and a tool elsewhere needs the authority', async (context) => {
  const { sen, run } = lab(context);
  const kernels = [1, 2].map((n) => run(n, ['peers.yaml', 'tls.yaml']));
  await allSee(kernels, 'sim1=0 sim2=0');
  const [query] = deploymentCommands('sen query');
  const [trusting, doubting] = await Promise.all([
    sen(4, query!).exited,
    sen(4, query!.slice(0, -2), { NODE_TLS_REJECT_UNAUTHORIZED: '0' }).exited,
  ]);
  expect(trusting).toMatchObject({ code: 0, stdout: expect.stringMatching(/sim1.*sim2|sim2.*sim1/s) });
  expect(doubting).toMatchObject({ code: 1, stderr: expect.stringContaining('not signed by a trusted authority') });
});

test('multicast takes its settings, keeps systems apart, and stays off on loopback', async (context) => {
  const { run } = lab(context);
  const value = { mcastGroup: '239.1.2.3', port: 5000, beamPeriod: '50 ms' };
  const discovery = { type: 'MulticastDiscovery', value };
  const apart = run(1, ['multicast.yaml'], { discovery }, { SEN_ETHER_DISCOVERY_PORT: '7', MACHINE: 'sim3' });
  const shut = run(4, ['laptop.yaml'], { discovery });
  await Promise.all([allSee([apart], 'sim3=0'), allSee([shut], 'sim4=0')]);
  expect(shut.stderr).toContain('multicast is off, as other machines cannot reach a kernel on 127.0.0.1');
  const pair = [
    run(1, ['multicast.yaml'], { discovery, networkDevice: 'eth0' }),
    run(2, ['multicast.yaml'], { discovery, address: '10.0.0.2' }),
  ];
  await allSee(pair, 'sim1=0 sim2=0');
  await stopCleanly([apart, shut, ...pair]);
  expect(apart.stderr + shut.stderr).not.toContain('linked to');
});

test('a kernel with tls does not dial one without', async (context) => {
  const { run } = lab(context);
  const [secure, plain] = [run(1, ['multicast.yaml', 'tls.yaml']), run(2, ['multicast.yaml'])];
  await secure.waitFor(/not dialling ws:\/\/10\.0\.0\.2:\d+: this kernel has "tls", and that one has none/);
  await plain.waitFor('not signed by a trusted authority');
  expect(secure.stderr + plain.stderr).not.toContain('linked to');
});

test("a kernel on loopback dials the hub's own kernel, which joined as localhost", async (context) => {
  const { run } = lab(context);
  const discovery = { type: 'TcpDiscovery', value: { hubAddress: { host: 'localhost' } } };
  const kernels = [run(1, ['hub.yaml'], { discovery }), run(2, ['member.yaml'], { address: '127.0.0.1' })];
  await allSee(kernels, 'sim1=0 sim2=0');
  expect(kernels[1]!.stderr).toContain('so it links only to those that it can dial');
});
