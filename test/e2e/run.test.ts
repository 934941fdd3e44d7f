import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COUNTER_PACKAGE } from '../support/counter-package.js';
import { tempFolder } from '../support/folders.js';
import { sen, startSen } from '../support/sen.js';

/** A folder whose app.yaml loads a plugin with these members. */
function withPlugin(members: string, kernel = '{}'): { cwd: string } {
  const cwd = tempFolder({
    'probe/src/index.ts': `import { Component } from 'sen-ts';\nexport default class extends Component {\n${members}\n}`,
    'app.yaml': `kernel: ${kernel}\nload: [{ name: probe, freqHz: 50 }]`,
  });
  return { cwd };
}
const RUN = ['run', 'app.yaml'];
const SAYS_UP = "update() { if (!this.up) console.log(this.up = 'up'); }";

test('a misspelt class, a value out of range and a missing static property come in one run, and nothing starts', async () => {
  const { cwd } = withPlugin("init() { console.log('started'); }");
  const folder = tempFolder({
    ...COUNTER_PACKAGE,
    'app.yaml': `load: [{ name: ${JSON.stringify(join(cwd, 'probe'))} }]
build:
  - name: sim
    imports: [demo]
    objects:
      - { name: c1, class: demo.CounterImp, step: 1 }
      - { name: c2, class: demo.CounterImpl, step: -1 }
      - { name: c3, class: demo.CounterImpl }
`,
  });
  const { code, stdout, stderr } = await sen(RUN, { cwd: folder });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr.trimEnd().split('\n')).toEqual([
    expect.stringMatching(/^app.yaml:6:28: error: .*"demo.CounterImp". Did you mean "demo.CounterImpl"\?$/),
    '    6 |       - { name: c1, class: demo.CounterImp, step: 1 }',
    '      |                            ^^^^^^^^^^^^^^^',
    expect.stringMatching(/^app.yaml:7:52: error: c2.step: .*-1/),
    '    7 |       - { name: c2, class: demo.CounterImpl, step: -1 }',
    '      |                                                    ^^',
    expect.stringMatching(/^app.yaml:8:17: error: c3 needs a value for "step"/),
    '    8 |       - { name: c3, class: demo.CounterImpl }',
    '      |                 ^^',
  ]);
});

test('--print-config merges, hides secrets and loads no package', async () => {
  const cwd = tempFolder({
    ...COUNTER_PACKAGE,
    'base.yaml': 'load: [{ name: ether, token: s3cret }]',
    'app.yaml': 'include: base.yaml\nbuild: [{ name: sim, imports: [demo, @env(MORE)] }]',
  });
  expect(await sen([...RUN, '--print-config'], { cwd, env: { MORE: 'absent' } })).toMatchObject({
    code: 0,
    stdout:
      'load:\n  - name: ether\n    token: <hidden>\nbuild:\n  - name: sim\n    imports:\n      - demo\n      - absent\n',
    stderr: '',
  });
  expect(existsSync(join(cwd, 'demo/gen'))).toBe(false);
});

test('--start-stop starts and stops, and the file names the application', async () => {
  const options = withPlugin("init(api) { console.log(api.appName); } stop() { console.log('stop'); }");
  expect(await sen([...RUN, '--start-stop'], options)).toMatchObject({ code: 0, stdout: 'app\nstop\n' });
});

test("--for counts the kernel's time", async () => {
  const options = withPlugin(
    'n = 0; update() { this.n++; } stop() { console.log(this.n); }',
    '{runMode: virtualTimeRunning}',
  );
  expect(await sen([...RUN, '--for', '10min'], options)).toMatchObject({ code: 0, stdout: '30000\n' });
});

test.each([
  [[...RUN, '--for', 'soon'], 2, /--for/],
  [[...RUN, '--for=-1s'], 2, /negative/],
  [['run', 'ap.yaml'], 1, /^error: cannot find the configuration "ap.yaml". Did you mean "app.yaml"\?\n$/],
])('%j is refused', async (args, code, message) => {
  expect(await sen(args, withPlugin(''))).toMatchObject({ code, stderr: expect.stringMatching(message) });
});

test("the process ends with the kernel's code and all its output, though a timer is left", async () => {
  const options = withPlugin(`init() { setInterval(() => {}, 1000); }
    update(api) { api.requestKernelStop(7); }
    stop() { process.stdout.write('x'.repeat(3e6)); }`);
  const { code, stdout } = await sen(RUN, options);
  expect([code, stdout.length]).toEqual([7, 3e6]);
});

// Windows cannot send a signal to another process.
test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'] as const)('%s stops cleanly', async (signal) => {
  const kernel = startSen(RUN, withPlugin(`${SAYS_UP} stop() { console.log('stop'); }`));
  await kernel.waitFor('up');
  expect(await kernel.stop(signal)).toMatchObject({ code: 0, stdout: 'up\nstop\n' });
});

test.skipIf(process.platform === 'win32')('a second signal ends a stop that hangs', async () => {
  const kernel = startSen(RUN, withPlugin(`${SAYS_UP} stop() { console.log('stop'); return new Promise(() => {}); }`));
  await kernel.waitFor('up');
  kernel.child.kill('SIGINT');
  await kernel.waitFor('stop');
  expect((await kernel.stop('SIGINT')).code).toBe(130);
});

test('stray errors are logged at a bounded rate, with their line, and the kernel goes on', async () => {
  const options = withPlugin(`n = 0; update(api) {
    setImmediate(() => { throw new Error('thrown'); });
    void Promise.reject(new Error('rejected'));
    if (++this.n === 20) api.requestKernelStop(5); }`);
  const { code, stderr } = await sen(RUN, options);
  expect(code).toBe(5);
  expect(stderr).toMatch(/uncaught exception: Error: thrown\n.*index\.ts:4:/);
  expect(stderr).toMatch(/unhandled rejection: Error: rejected\n.*index\.ts:5:/);
  expect(stderr.match(/Error: thrown/g)!.length).toBeLessThan(10);
});

test.each([
  "init() { throw new Error('no device'); }",
  "init() { return new Promise(() => setImmediate(() => { throw new Error('no device'); })); }",
  "init() { void Promise.reject(new Error('no device')); }",
])('an error during start-up ends the run with 1: %s', async (members) => {
  const result = await sen([...RUN, '--for', '5s'], withPlugin(members));
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('no device') });
});
