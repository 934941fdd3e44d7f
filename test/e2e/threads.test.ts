import { expect, test } from 'vitest';
import { sen } from '../support/sen.js';
import { objectIn, systemIn, urlOf } from '../support/system.js';

const FILES = {
  'work/stl/work.stl': `package work;
    class Worker {
      var thread : u32;
      var seen : sequence<string>;
      var data : sequence<u8> [confirmed];
      fn run(code : string);
    }`,
  'work/src/index.ts': `import { threadId } from 'node:worker_threads';
    import { WorkerBase } from '../gen/work.js';
    export class WorkerImpl extends WorkerBase {
      registered(api) {
        this.api = api;
        if (api.config.fails) throw new Error('no device');
        api.log.info('start');
        this.setNextThread(threadId);
        this.lists = ['my.bus', 'local.work'].map((bus) => api.query('SELECT work.Worker FROM ' + bus));
      }
      update() { this.setNextSeen(this.lists.flatMap((list) => [...list].map(({ name }) => name)).sort()); }
      unregistered(api) { api.log.info('stop'); console.log('bye from ' + this.name); }
      runImpl(code) { new Function(code).call(this); }
    }`,
};

function worker(name: string, settings = {}, bus = 'my.bus') {
  return { name, thread: true, imports: ['work'], objects: [{ name, class: 'work.WorkerImpl', bus }], ...settings };
}

const names = (list) => [...list].map(({ name }) => name).sort();

test('threads start by group, see each other and other kernels, keep local at home, and stop in reverse', async () => {
  const system = systemIn(FILES);
  const build = [
    worker('last', { group: 3 }),
    worker('main', { group: 2, thread: false }),
    worker('own', {}, 'local.work'),
  ];
  const home = system.start({ kernel: { appName: 'home' }, build });
  const away = system.start({ kernel: { appName: 'away' }, build: [worker('far')] });
  const all = await (await system.connect()).query('SELECT * FROM my.bus');
  const [last, main, far] = await Promise.all(['last', 'main', 'far'].map((name) => objectIn(all, name)));
  await expect.poll(() => [last.seen, main.seen]).toEqual(Array(2).fill(['far', 'last', 'main', 'own']));
  await expect.poll(() => far.seen).toEqual(['far', 'last', 'main']);
  expect([main.thread, last.thread > 0]).toEqual([0, true]);

  for (const [kernel, local] of [
    [home, ['own']],
    [away, []],
  ]) {
    const gateway = await system.connect(await urlOf(kernel));
    expect(names(await gateway.query('SELECT * FROM my.bus'))).toEqual(['far', 'last', 'main']);
    expect(names(await gateway.query('SELECT * FROM local.work'))).toEqual(local);
  }

  await last.run('this.api.requestKernelStop(3)').catch(() => {});
  const { code, stdout, stderr } = await home.exited;
  const order = [...stderr.matchAll(/\[(\w+)\] \[info\] (start|stop)$/gm)].map(([, name, what]) => `${what} ${name}`);
  expect(order).toEqual(['start own', 'start main', 'start last', 'stop last', 'stop main', 'stop own']);
  expect([code, stdout.match(/bye from/g).length]).toEqual([3, 3]);
  expect(stderr).not.toMatch(/warn|error/);
});

test('a busy thread holds up nobody, a stray error is only logged, and a crashed thread is a lost peer', async () => {
  const system = systemIn(FILES);
  const kernel = system.start({
    kernel: { linkTimeout: '5 s', crashReportDisabled: true },
    build: [worker('t'), worker('main', { thread: false })],
  });
  const all = await (await system.connect()).query('SELECT * FROM my.bus');
  const [t, main] = await Promise.all(['t', 'main'].map((name) => objectIn(all, name)));
  await t.run('setImmediate(() => { throw new Error("stray"); })');
  await kernel.waitFor('uncaught exception: Error: stray');

  const busy = t.run(
    'const fs = process.getBuiltinModule("fs"); fs.writeFileSync("busy", ""); while (!fs.existsSync("free"));',
  );
  await expect
    .poll(() =>
      main.run('const fs = process.getBuiltinModule("fs"); fs.renameSync("busy", "free")').then(
        () => true,
        () => false,
      ),
    )
    .toBe(true);
  await busy;

  await expect(t.run('process.exit(7)')).rejects.toMatchObject({ code: 'peer-lost' });
  await kernel.waitFor('the thread of t has crashed: it exited with code 7');
  await expect.poll(() => [names(all), main.seen]).toEqual([['main'], ['main']]);
  expect((await kernel.stop()).code).toBe(0);
});

test('an error while a thread starts ends the run with 1, and threads whose turn never came end too', async () => {
  const { code, stderr } = await systemIn(FILES).start({
    build: [worker('bad', { fails: true }), worker('next', { group: 2 })],
  }).exited;
  expect(code).toBe(1);
  expect(stderr.match(/bad did not start: bad\.registered: Error: no device\n.*index\.ts:6/g)).toHaveLength(1);
  expect(stderr).not.toMatch(/\[next\]|crashed/);
});

test('--start-stop starts and stops threads, and ether refuses to be one', async () => {
  const { cwd } = systemIn({
    ...FILES,
    'good.yaml': JSON.stringify({ build: [worker('t')] }),
    'bad.yaml': 'load: [{ name: ether, thread: true }]',
  });
  expect(await sen(['run', 'good.yaml', '--start-stop'], { cwd })).toMatchObject({ code: 0, stdout: 'bye from t\n' });
  const { code, stderr } = await sen(['run', 'bad.yaml'], { cwd });
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('bad.yaml:1:31: error: thread: ether serves the whole process'),
  ]);
});
