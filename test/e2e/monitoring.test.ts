import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { sen } from '../support/sen.js';
import { objectIn, systemIn, urlOf } from '../support/system.js';

const FILES = {
  'work/stl/work.stl': 'package work; class Worker { var data : string; fn run(code : string); }',
  'work/src/index.ts': `import { WorkerBase } from '../gen/work.js';
    export class WorkerImpl extends WorkerBase {
      registered(api) {
        if (api.config.fails) throw new Error('no device for ' + api.config.password + ' or ' + process.env.MY_TOKEN);
        if (api.config.reads) api.query('SELECT * FROM my.bus');
      }
      update() { this.each?.(); }
      unregistered(api) { api.log.info('stopped'); }
      runImpl(code) { new Function(code).call(this); }
    }`,
};
const env = { SEN_TOKEN: 'the secret of this test' };
/** The kernel reads an object's name while it reports that object's error, which is outside of all guards. */
const CAUSE_FAULT = `this.each = () => {
  const { name } = this;
  Object.defineProperty(this, 'name', { configurable: true, get() {
    Object.defineProperty(this, 'name', { value: name });
    throw new Error('a bug');
  } });
  throw new Error('harmless');
}`;

function worker(name, settings = {}) {
  const objects = [{ name, class: 'work.WorkerImpl', bus: 'my.bus' }];
  return { name, freqHz: 50, imports: ['work'], objects, ...settings };
}

function reportsIn(folder) {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  return paths.sort().map((path) => ({ path, ...JSON.parse(readFileSync(path, 'utf8')) }));
}

test('the status of threads and links, sen peers, and the reports of a crashed thread and of a fault', async () => {
  const system = systemIn(FILES);
  const alpha = system.start({
    kernel: { appName: 'alpha', crashReportDir: 'reports/new', maxBacklogBytes: 1_000_000 },
    build: [worker('main'), ...['t', 'u'].map((name) => worker(name, { thread: true }))],
  });
  const beta = system.start({ kernel: { appName: 'be\x1bta' }, build: [worker('far', { reads: true })] });
  const url = await urlOf(alpha);
  const client = await system.connect(url);
  const [status, workers] = await Promise.all(
    ['local.kernel', 'my.bus'].map((bus) => client.query(`SELECT * FROM ${bus}`)),
  );
  const [t, u, far] = await Promise.all(['t', 'u', 'far'].map((name) => objectIn(workers, name)));
  const ofThread = status.get('component_t');
  const linkTo = (peer) => [...status].find((object) => object.peer === peer);

  await t.run('this.each = () => { this.each = undefined; throw new Error("once"); }');
  await expect.poll(() => [ofThread.thread, ofThread.state, ofThread.errors]).toEqual([true, 'running', 1n]);
  expect(ofThread.cycles).toBeGreaterThan(0n);
  expect(ofThread.meanCycleTime).toBeGreaterThan(0n);
  expect(ofThread.worstCycleTime).toBeGreaterThanOrEqual(ofThread.meanCycleTime);
  await expect.poll(() => linkTo('be\x1bta').roundTrip).toBeGreaterThan(0n);

  const [table, json] = await Promise.all([sen(['peers'], { env }), sen(['peers', '--json', '--url', url], { env })]);
  expect(table.stdout).toMatch(/^kernel +peer +role +round trip +sent +received +backlog +drops\n/);
  expect(table.stdout).toMatch(/^alpha +be\S+ta +kernel +[\d.]+ ms +[\d.]+ \w*B +[\d.]+ \w*B +0 B +0$/m);
  expect(table.stdout).toMatch(/^alpha +alpha\/t +thread /m);
  expect(table.stdout).toMatch(/^be\S+ta +alpha +kernel /m);
  expect(table.stdout).not.toContain('\x1b');
  const { kernel, links } = JSON.parse(json.stdout);
  expect([kernel, links.filter(({ role }) => role === 'gatewayClient').length]).toEqual(['alpha', 1]);
  expect(links).toContainEqual(expect.objectContaining({ peer: 'alpha/u', role: 'thread', backlog: '0', drops: '0' }));

  const page = readFileSync(join(checkout, 'docs', 'monitoring.md'), 'utf8');
  const shown = [...page.matchAll(/^sen query "(.*)"/gm)].map(([, query]) => client.query(query));
  const [late, allLinks] = await Promise.all(shown);
  expect([...late].filter(({ overruns }) => !overruns)).toEqual([]);
  expect([...allLinks].map(({ peer }) => peer)).toContain('alpha/t');

  // A reader stands still while a thread of the other kernel publishes.
  const stalled = far.run('while (!process.getBuiltinModule("fs").existsSync("free"));');
  await t.run('this.each = () => this.setNextData(String(Math.random()).repeat(3000))');
  await expect.poll(() => linkTo('be\x1bta').drops).toBeGreaterThan(0n);
  expect(linkTo('be\x1bta').backlog).toBeGreaterThan(250_000n);
  await Promise.all([expect(stalled).rejects.toMatchObject({ code: 'peer-lost' }), beta.stop('SIGKILL')]);
  await expect.poll(() => linkTo('be\x1bta')).toBeUndefined();

  await expect(t.run('process.exit(7)')).rejects.toMatchObject({ code: 'peer-lost' });
  await expect.poll(() => ofThread.state).toBe('error');
  // The answer belongs to the cycle that is cut short, so it is never committed.
  await expect(u.run(CAUSE_FAULT)).rejects.toThrow('got no answer');
  const { code, stderr } = await alpha.exited;
  expect([code, stderr]).toEqual([1, expect.stringContaining('[main] [info] stopped')]);
  const [crash, fault, ...more] = reportsIn(join(system.cwd, 'reports', 'new'));
  expect(more).toEqual([]);
  for (const { path } of [crash, fault]) expect(stderr).toContain(`wrote a crash report to ${path}`);
  expect(crash).toMatchObject({ kind: 'crashedThread', stack: ['the thread of t has crashed: it exited with code 7'] });
  expect(fault).toMatchObject({ kind: 'fault', appName: 'alpha', config: { kernel: { maxBacklogBytes: 1_000_000 } } });
  expect(fault.stack[0]).toBe('an internal error in the update of u stops the kernel: Error: a bug');
  expect(fault.components.map(({ component, state }) => `${component} ${state}`)).toEqual([
    'ether running',
    'main running',
    't error',
    'u error',
  ]);
  expect(fault.links).toContainEqual(expect.objectContaining({ peer: 'alpha/u' }));
});

test('sen peers fails when no kernel runs', async () => {
  const { code, stdout, stderr } = await sen(['peers', '--timeout', '0']);
  expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining('No kernel is in reach')]);
});

test('a failed start is reported without its secrets, and a folder that cannot be made hides nothing', async () => {
  const config = (crashReportDir) =>
    JSON.stringify({
      kernel: { crashReportDir, appName: '../up' },
      build: [worker('bad', { fails: true, password: 'hunter2', url: 'https://me:swordfish@localhost' })],
    });
  const cwd = tempFolder({ ...FILES, 'a.yaml': config('reports'), 'b.yaml': config('a.yaml/reports') });
  const options = { cwd, env: { MY_TOKEN: 'letmein' } };
  expect((await sen(['run', 'a.yaml'], options)).code).toBe(1);
  const [report] = reportsIn(join(cwd, 'reports'));
  expect(report).toMatchObject({ kind: 'failedStart', components: [{ component: 'bad', state: 'error' }] });
  expect(report.stack.slice(0, 2).join()).toMatch(/no device for <hidden> or <hidden>,.*index\.ts:4/);
  expect(JSON.stringify(report)).not.toMatch(/hunter2|swordfish|letmein/);
  if (process.platform !== 'win32') expect(statSync(report.path).mode & 0o777).toBe(0o600);

  const { code, stderr } = await sen(['run', 'b.yaml'], options);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/could not write a crash report: E[^]*bad did not start/)]);
});
