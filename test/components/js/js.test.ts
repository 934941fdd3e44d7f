import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COUNTER_PACKAGE } from '../../support/counter-package.js';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder, writeFiles, type Files } from '../../support/folders.js';
import { Running, sen, startSen } from '../../support/sen.js';

const SIM = `build: [{ name: sim, freqHz: 10, imports: [demo], objects: [{ name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }] }]`;
const STEPPED =
  'kernel: { runMode: virtualTimeRunning }\nload: [{ name: js, module: script, virtualTime: true, freqHz: 10';

/** Runs `script` in virtual time. */
function run(files: Files, settings = '', more = '') {
  const cwd = tempFolder({ 'config.yaml': `${STEPPED}${settings} }]\n${more}`, ...files });
  return sen(['run', join(cwd, 'config.yaml')], { env: { TMPDIR: cwd } });
}

test('the example plays its scenario', async () => {
  const { code, stderr } = await sen(['run', join(checkout, 'examples/11-scenario.yaml')]);
  expect(stderr.replace(/^.*\[info\] /gm, '').split('\n')).toEqual([
    '10.1 s: c1 has reached 100',
    '70.3 s: c1 has stood at 102 for a minute',
    '70.5 s: add(1000) gave 1102',
    '',
  ]);
  expect(code).toBe(0);
});

test("the manual's script runs in real time, and its tsconfig.json checks it", async () => {
  const page = readFileSync(join(checkout, 'docs/javascript.md'), 'utf8');
  const cwd = tempFolder({ ...COUNTER_PACKAGE, ...filesOf('javascript.md') });
  const result = await sen(['run', 'config.yaml'], { cwd });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  expect(Number(/^c1 stands at (\d+)\n$/.exec(result.stdout)[1])).toBeGreaterThanOrEqual(3);

  writeFiles(cwd, {
    'tsconfig.json': /```json\n(.*?)```/s.exec(page)[1],
    'wrong.ts': `import type { ScriptApi } from 'sen-ts';\nexport const run = (api: ScriptApi) => api.sleep(5);`,
  });
  const tsc = await new Running(process.execPath, [join(checkout, 'node_modules/typescript/bin/tsc')], { cwd }).exited;
  expect(tsc.stdout).toMatch(/^wrong\.ts\(2,\d+\): error .*DurationInput'\.\n$/);
});

test.for([false, true])('waits end at exact times, also after a failing update (thread: %s)', async (thread) => {
  const script = `
    let updates = 0;
    export function update() { updates++; throw new Error('in update'); }
    export async function run(api) {
      const say = (what) => console.log(Number(api.time) / 1e6, updates, what);
      say(await api.waitUntil(() => 'at once', '1 s'));
      const counters = api.query('SELECT * FROM my.bus');
      say(await api.sleep('250 ms'));
      say(await api.sleep(0n));
      say(await api.waitUntil(() => false, '1 s'));
      say(await api.waitUntil(() => counters.at(0).value === 23n, '1 s'));
      await Promise.all(['300 ms', '100 ms', '0.1 s'].map((time) => api.sleep(time).then(() => say(time))));
      say(await counters.at(0).add(100));
      const start = api.time;
      await api.waitUntil(() => { if (api.time > start) throw new Error('in the condition'); }).catch((e) => say(e.message));
      api.requestKernelStop(7);
    }
    export const stop = (api) => console.log('stop', api.config.own, api.config.name);`;
  const result = await run({ ...COUNTER_PACKAGE, 'script.js': script }, `, own: [1, a], thread: ${thread}`, SIM);
  expect(result.stdout.split('\n')).toEqual([
    ...['0 0 true', '300 3 undefined', '400 4 undefined', '1400 14 false', '2400 24 true'],
    ...['2500 25 100 ms', '2500 25 0.1 s', '2700 27 300 ms', '2900 28 127n', '3000 30 in the condition'],
    ...["stop [ 1, 'a' ] js", ''],
  ]);
  expect(result.stderr).toMatch(/\[js\] \[error\] update: Error: in update\n +at update \(.*script\.js:3:/);
  expect(result.code).toBe(7);
});

test('a script on the wall clock steps the master, and publishes an object', async () => {
  const cwd = tempFolder({
    ...COUNTER_PACKAGE,
    'config.yaml': `kernel: { runMode: virtualTime, clockMaster: true }\nload: [{ name: js, module: a.cjs, imports: [demo] }]\n${SIM}`,
    'a.cjs': `module.exports = { async run(api) {
      api.bus('my.bus').add(api.make('demo.Counter', 'own', { step: 9 }));
      const [kernel, counters] = ['local.kernel', 'my.bus'].map((bus) => api.query('SELECT * FROM ' + bus));
      await api.waitUntil(() => kernel.get('master') && counters.length === 2);
      await kernel.get('master').advanceTime(60_000_000_000n);
      await api.waitUntil(() => counters.get('c1').value >= 600n);
      console.log(counters.get('c1').value, counters.get('own').step);
      api.requestKernelStop();
    } };`,
  });
  expect(await sen(['run', 'config.yaml'], { cwd })).toMatchObject({ code: 0, stdout: '600n 9\n', stderr: '' });
});

test("a failing scenario shows the user's stack alone, runs stop, and exits with 1, however it was saved", async () => {
  const script = `type Unused = number;
    function check(): never { throw new RangeError('too far'); }
    export async function run(api) { await api.sleep('1 s');
      try { check(); } finally { api.requestKernelStop(); } }
    export const stop = () => console.log('stopped');`;
  const { code, stdout, stderr } = await run({
    'script.ts': Buffer.from(`\ufeff${script.replaceAll('\n', '\r\n')}`, 'utf16le'),
  });
  expect(stderr).toMatch(
    /^\S+ \[js\] \[error\] run: RangeError: too far\n.*check .*script\.ts:2:.*\n.*script\.ts:4:.*\n$/,
  );
  expect({ code, stdout }).toEqual({ code: 1, stdout: 'stopped\n' });
});

test.for<[string, Files, RegExp]>([
  ['a missing file', { 'script/other.ts': '' }, /there is no script "script"\. Looked for .*script\n$/],
  ['a syntax error', { 'script.ts': '\nconst a = ;' }, /script\.ts:2:11: .*\n.*const a = ;\n.*\^\n$/],
  ['an error while loading', { 'script.ts': '\nnothing();' }, /nothing is not defined\n +at .*script\.ts:2:\d+\n$/],
  ['no hook', { 'script.ts': 'export function main() {}' }, /exports none of the functions run, update and stop\n$/],
  ['a hook that is none', { 'script.ts': 'export const run = 3;' }, /expected run to be a function, got 3\n$/],
])('%s gives one message and exit code 1', async ([, files, message]) => {
  const { code, stderr } = await run(files);
  expect(stderr).toMatch(message);
  expect(code).toBe(1);
});

test('a wait that cannot be meant is refused', async () => {
  const script = `
    const refusal = (wait) => wait.then(() => console.log('accepted'), (error) => console.log(error.message));
    export async function run(api) {
      for (const duration of [500, '500', undefined, '3 km']) await refusal(api.sleep(duration));
      await refusal(api.waitUntil(() => true, 5));
      await refusal(api.waitUntil(false));
      await refusal(api.waitUntil(async () => false));
      api.requestKernelStop();
    }
    export const stop = (api) => refusal(api.sleep('1 s'));`;
  expect((await run({ 'script.mjs': script })).stdout.trimEnd().split('\n')).toEqual(
    [
      ...[/^sleep: expected a duration .* got 500$/, /got "500"$/, /^sleep: expected a duration/, /got "3 km"$/],
      ...[/^waitUntil: expected a duration/, /expected a function/, /gave a promise/, /no more cycles/],
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('Ctrl+C runs stop, which can await a call, while run still waits', async () => {
  const cwd = tempFolder({
    ...COUNTER_PACKAGE,
    'config.yaml': `load: [{ name: js, module: script.ts, group: 2 }]\n${SIM}`,
    'script.ts': `let counters;
      export async function run(api) {
        counters = api.query('SELECT * FROM my.bus');
        await api.waitUntil(() => counters.length);
        console.log('waiting');
        await api.sleep('1 day');
        console.log('resumed');
      }
      export const stop = async () => console.log(await counters.at(0).add(1e6) >= 1e6);`,
  });
  const kernel = startSen(['run', 'config.yaml'], { cwd });
  await kernel.waitFor('waiting');
  const { code, stdout, stderr } = await kernel.stop('SIGINT');
  expect({ code, stdout }).toEqual({ code: 0, stdout: 'waiting\ntrue\n' });
  expect(stderr).toContain('the kernel stops before run() has ended');
});

test('the interpreter keeps what it is told, and outlives mistakes', async () => {
  const calls = [
    ['eval', '2 + 2', '4'],
    ['eval', '{ a: [1n], text: "x" };', "{ a: [ 1n ], text: 'x' }"],
    ['eval', '2n ** 64n', '18446744073709551616'],
    ['eval', 'api.config.bus + typeof setTimeout + process.pid % 1', 'local.jsfunction0'],
    ['exec', 'let c = 2; function twice(x) { return 2 * x } // a comment', undefined],
    ['exec', 'c = twice(c); grow(); never = new Promise(() => {})', undefined],
    ['eval', '[c, size]', '[ 4, 2 ]'],
    ['exec', 'start = api.time; await api.sleep("2 s")', undefined],
    ['eval', '(await api.sleep("1 s"), api.time - start >= 3e9)', 'true'],
    ['eval', 'missing', expect.stringMatching(/ReferenceError: missing is not defined\n +at eval:1:\d+$/)],
    ['exec', 'let (', expect.stringMatching(/SyntaxError: Unexpected/)],
    ['exec', 'throw "plain"', expect.stringMatching(/plain$/)],
    ['execFile', 'PLAIN.TS', undefined],
    ['eval', 'fromPlain + undeclared', '12'],
    ['execFile', 'module.ts', undefined],
    ['execFile', 'module.ts', undefined],
    ['eval', '[fromModule, size]', "[ 'here', 4 ]"],
    ['execFile', 'failing.js', expect.stringMatching(/TypeError: .*\n +at .*failing\.js:2:\d+$/)],
    ['execFile', 'nowhere', expect.stringContaining('there is no script "nowhere"')],
  ];
  const { code, stdout, stderr } = await run(
    {
      'PLAIN.TS': 'const fromPlain: number = c + 1;\nundeclared = 7;',
      'failing.js': '\nnull.x;',
      'module.ts': `import { grow } from './script.js';
        export const fromModule: string = 'here';
        export async function run(api) { await api.sleep('1 s'); grow(); }`,
      'script.ts': `export let size = 1;
        export const grow = () => size++;
        export async function run(api) {
          const list = api.query('SELECT sen.components.Interpreter FROM local.js');
          await api.waitUntil(() => list.length);
          const answers = [];
          for (const [method, text] of ${JSON.stringify(calls)}) {
            answers.push(await list.get('interpreter')[method](text).catch((error) => error.message));
          }
          console.log(JSON.stringify(answers));
          api.requestKernelStop();
        }`,
    },
    ', bus: local.js',
  );
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(JSON.parse(stdout)).toEqual(calls.map(([, , answer]) => answer ?? null));
});

test('the shell reaches an interpreter that has no script', async () => {
  const cwd = tempFolder({
    'a.yaml': 'load: [{ name: js, bus: local.js }, { name: shell, group: 2, open: [local.js] }]',
  });
  const input = 'local.js.interpreter.exec c = 2\nlocal.js.interpreter.eval c + 2\nshutdown\n';
  expect(await sen(['run', 'a.yaml'], { cwd, input })).toMatchObject({ code: 0, stdout: '"4"\n' });
});
