import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder, writeFiles, type Files } from '../support/folders.js';
import { Running, runtimeDir, sen, startSen, type RunOptions } from '../support/sen.js';

const manual = readFileSync(join(checkout, 'docs/ether.md'), 'utf8');
const [plainEther, listeningEther, diallingEther, manualClient] = [...manual.matchAll(/```\w+\r?\n(.*?)```/gs)].map(
  (match) => match[1]!,
);

const DEMO = {
  'demo/stl/demo.stl': `package demo;
    class Counter
    {
      var value : u64;
      fn add(amount: u32) -> u64;
      event reached(value: u64) [confirmed];
    }
    class Watcher { fn seen() -> string; }`,
  'demo/src/index.ts': `import { Counter, CounterBase, WatcherBase } from '../gen/demo.js';
    export class CounterImpl extends CounterBase {
      addImpl(amount) {
        this.setNextValue(this.nextValue + BigInt(amount));
        this.emitReached(this.nextValue);
        return this.nextValue;
      }
    }
    export class WatcherImpl extends WatcherBase {
      registered(api) {
        this.lists = ['local.own', 'my.bus'].map((bus) => api.select(Counter, bus));
        this.lists[1].onAdded(async (other) => api.log.info(other.name + ' answered ' + (await other.add(1))));
        this.lists[1].onRemoved((other) => api.log.info(other.name + ' left'));
      }
      seenImpl() {
        return this.lists.flatMap((list) => [...list].map((counter) => counter.name)).join();
      }
    }`,
};

const counters = (name: string) => `
  - { name: ${name}, class: demo.CounterImpl, bus: my.bus }
  - { name: ${name}Local, class: demo.CounterImpl, bus: local.own }`;
const WATCHER = `
  - { name: watcher, class: demo.WatcherImpl, bus: my.bus }`;

/** A user's folder, with the package `demo` and with sen-ts installed. */
function project(files: Files = {}) {
  const cwd = tempFolder({ ...DEMO, ...files });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(checkout, join(cwd, 'node_modules/sen-ts'), 'junction');
  let scripts = 0;

  async function kernel(appName: string, objects: string, ether = plainEther, env: RunOptions['env'] = {}) {
    const build = `build:\n- name: sim\n  group: 2\n  imports: [demo]\n  objects:${objects}\n`;
    writeFiles(cwd, { [`${appName}.yaml`]: `kernel: { appName: ${appName} }\n${ether}${build}` });
    const running = startSen(['run', `${appName}.yaml`], { cwd, env });
    await running.waitFor(/listening on ws:\S+\n/);
    const entries = join(env.SEN_RUNTIME_DIR ?? runtimeDir(), 'kernels-60543');
    const url = /listening on (\S+)/.exec(running.stderr)![1]!;
    const files = () => readdirSync(entries).map((name) => readFileSync(join(entries, name), 'utf8'));
    await expect.poll(() => files().join()).toContain(`"${url}"`);
    return Object.assign(running, { url });
  }

  function script(text: string, env?: RunOptions['env']) {
    const name = `client-${scripts++}.mjs`;
    writeFiles(cwd, { [name]: text.includes('import') ? text : `import { connect } from 'sen-ts/client';\n${text}` });
    return new Running(process.execPath, [name], { cwd, env });
  }

  return { cwd, kernel, script };
}

test("the manual's client sees changes, events and calls, loses a killed kernel, and finds the next", async () => {
  const { kernel, script } = project();
  const client = script(manualClient!);
  await client.waitFor('waiting for a kernel');
  const life = ['connected', 'c1 is 5', 'c1 reached 5', 'add gave 5'];
  const lines = () => client.stdout.trim().split('\n').slice(1).sort();

  const first = await kernel('one', counters('c1'));
  await expect.poll(lines).toEqual(life.toSorted());
  await first.stop('SIGKILL');
  const death = ['c1 is gone, 0 left', 'waiting for a kernel'];
  await expect.poll(lines).toEqual([...life, ...death].sort());
  const second = await kernel('one', counters('c1'));
  await expect.poll(lines).toEqual([...life, ...death, ...life].sort());

  expect(await client.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' });
  expect((await second.stop()).code).toBe(0);
  expect(readdirSync(join(runtimeDir(), 'kernels-60543'))).toEqual([]);
});

test('two kernels share all but `local`, and a gateway shows both with only its own `local`', async () => {
  const { kernel, script } = project();
  const [a, b] = await Promise.all([kernel('a', counters('ca')), kernel('b', counters('cb') + WATCHER)]);
  await b.waitFor('ca answered 1');
  const look = (url: string) => `
    const sen = await connect(${url});
    const names = async (bus) => [...(await sen.query('SELECT demo.Counter FROM ' + bus))].map((c) => c.name).sort();
    const watcher = (await sen.query('SELECT demo.Watcher FROM my.bus')).at(0);
    const seen = (await watcher.seen()).split(',').sort();
    console.log(JSON.stringify({ shared: await names('my.bus'), local: await names('local.own'), seen }));
    await sen.close();`;
  const [direct, gateway] = await Promise.all([script(look('')).exited, script(look(`'${a.url}'`)).exited]);
  expect([direct, gateway]).toMatchObject([0, 0].map((code) => ({ code, stderr: '' })));
  const common = { shared: ['ca', 'cb'], seen: ['ca', 'cb', 'cbLocal'] };
  expect(JSON.parse(direct.stdout)).toEqual({ ...common, local: ['caLocal', 'cbLocal'] });
  expect(JSON.parse(gateway.stdout)).toEqual({ ...common, local: ['caLocal'] });

  await a.stop('SIGKILL');
  await b.waitFor('ca left');
  const { code, stderr } = await b.stop();
  expect(code).toBe(0);
  expect(stderr.match(/linked to the kernel.*|ca left|warn/g)).toEqual(['linked to the kernel "a"', 'ca left']);
});

test("the manual's peers link with a token and no shared folder, and again after a restart", async () => {
  const { kernel } = project();
  const TEAM_TOKEN = 'a-long-random-token';
  const env = { TEAM_TOKEN, LISTEN_ON: '127.0.0.1', PORT: '0', SEN_RUNTIME_DIR: tempFolder() };
  const first = await kernel('a', counters('before'), listeningEther, env);
  const b = await kernel('b', WATCHER, diallingEther, { TEAM_TOKEN, PEER: first.url });
  await b.waitFor('before answered 1');
  await first.stop();
  await b.waitFor('before left');
  await kernel('a', counters('after'), listeningEther, { ...env, PORT: new URL(first.url).port });
  await b.waitFor('after answered 1');
  expect(first.stderr + b.stderr).not.toContain(TEAM_TOKEN);
});

test('a wrong secret and a foreign page learn nothing and harm nothing', async () => {
  const { kernel, script } = project();
  const a = await kernel('hiddenName', counters('c1'), `${plainEther}    allowedOrigins: [http://localhost:5173]\n`);
  const { code, stdout } = await script(`
    import { connect } from 'sen-ts/client';
    import { get } from 'node:http';
    const show = (error) => console.log(error.code, error.message);
    await connect(undefined, { token: 'wrong' }).catch(show);
    await connect('${a.url}', { token: 'wrong' }).catch(show);
    for (const origin of ['https://foreign.example', 'http://localhost:5173']) {
      const headers = { origin, connection: 'upgrade', upgrade: 'websocket' };
      Object.assign(headers, { 'sec-websocket-version': 13, 'sec-websocket-key': 'A'.repeat(22) + '==' });
      const response = await new Promise((done) => get('${a.url.replace('ws', 'http')}', { headers }, done).on('upgrade', done));
      console.log(response.statusCode);
      response.socket.destroy();
    }
    const sen = await connect();
    console.log(await (await sen.query('SELECT * FROM my.bus')).get('c1').add(2));
    await sen.close();`).exited;
  const refusal = expect.stringContaining(`unauthorized cannot link to ${a.url}: wrong secret`);
  expect([code, ...stdout.trim().split('\n')]).toEqual([0, refusal, refusal, '403', '101', '2n']);
  expect(stdout).not.toContain('hiddenName');
  await a.waitFor('the origin "https://foreign.example" is not in allowedOrigins');
  expect(a.stderr.match(/wrong secret/g)).toHaveLength(1);
});

test('a kernel is not advertised until all its components have started', async () => {
  const { cwd, script } = project({
    'slow/stl/slow.stl': 'package slow; struct Configuration;',
    'slow/src/index.ts': `import { Component } from 'sen-ts';
      export default class extends Component {
        async init(api) {
          api.log.info('waiting for input');
          await new Promise((done) => process.stdin.once('data', done));
        }
      }`,
    'slow.yaml': `${plainEther}  - { name: slow, group: 2 }\n`,
  });
  const slow = startSen(['run', 'slow.yaml'], { cwd });
  await slow.waitFor('waiting for input');
  const client = script(`(await connect()).onStatus(({ connected }) => console.log(connected));`);
  await client.waitFor('\n');
  expect(client.stdout).toBe('false\n');
  slow.child.stdin.write('\n');
  await client.waitFor('true');
});

test("the original's settings are accepted, and its hub stays on loopback", async () => {
  const cwd = tempFolder({
    'old.yaml': `load:
      - name: ether
        runDiscoveryHub: 0
        busConfig: { multicastDisabled: true }
        busOutQueue: { evictionPolicy: dropOldest, maxSize: 10, warningLevel: 5 }`,
  });
  const { code, stderr } = await sen(['run', 'old.yaml', '--start-stop'], { cwd });
  expect(stderr).toMatch(/the discovery hub is on 127.0.0.1, port \d+. Other machines cannot reach it/);
  expect(stderr).not.toMatch(/busConfig|busOutQueue|warn/);
  expect(code).toBe(0);
});

test.each([
  ['peers: [sim1]', 'peers[0]: expected a URL such as ws://127.0.0.1:7000, got "sim1"'],
  ['allowedOrigins: [localhost]', 'allowedOrigins: expected an origin such as http://localhost:5173, got "localhost"'],
])('%s stops the start', async (setting, message) => {
  const cwd = tempFolder({ 'bad.yaml': `${plainEther}    ${setting}\n` });
  expect(await sen(['run', 'bad.yaml'], { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test('processes that start together make one secret', async () => {
  const { script } = project();
  const text = `await (await connect()).close();
    console.log(process.getBuiltinModule('fs').readFileSync(process.env.SEN_RUNTIME_DIR + '/secret', 'utf8'));`;
  const results = await Promise.all([1, 2, 3, 4].map(() => script(text).exited));
  expect(new Set(results.map(({ stdout }) => stdout.trim()))).toEqual(new Set([expect.stringMatching(/^\w{64}$/)]));
});
