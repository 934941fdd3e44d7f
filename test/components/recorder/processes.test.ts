import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { opened } from '../../support/archives.js';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { Running, sen, senBin } from '../../support/sen.js';
import { objectIn, systemIn } from '../../support/system.js';

const TICKER = {
  'ticker/stl/ticker.stl': 'package ticker; class Ticker { var tick : u32; var noise : string; }',
  'ticker/src/index.ts': `import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { TickerBase } from '../gen/ticker.js';
export class TickerImpl extends TickerBase {
  override update() {
    this.setNextTick(this.tick + 1);
    if (String(this.tick) === process.env.EXIT_AT) process.exit(3);
    if (process.env.SLOW) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5); // Keeps the archive small.
    const hasChunks = statSync('run/recording.mcap', { throwIfNoEntry: false })?.size > 2000;
    if (process.env.NOISY && hasChunks) this.setNextNoise(randomBytes(100_000).toString('hex'));
  }
}`,
};
const build = [
  {
    name: 'model',
    freqHz: 100,
    imports: ['ticker'],
    objects: [{ name: 't', class: 'ticker.TickerImpl', bus: 'my.bus' }],
  },
];
const recordings = [{ name: 'run', autoStart: true, selections: ['SELECT * FROM my.bus'] }];
const recorder = { name: 'recorder', group: 0, recordings };

/** The ticks of an archive, which must have no gap. */
function ticksOf(archive): number[] {
  const ticks = [...archive.entries()].flatMap(({ values }) => values?.tick ?? []);
  expect(ticks).toEqual(ticks.map((_, index) => ticks[0] + index));
  return ticks;
}

test('a recorder in another process writes as it goes, and its archive can be read after kill -9', async (context) => {
  const python = requirePython(context);
  const system = systemIn(TICKER);
  const model = system.start({ build });
  const kernel = system.start({ load: [recorder] });
  const ticker = await objectIn(await (await system.connect()).query('SELECT * FROM my.bus'), 't');
  const folder = join(system.cwd, 'run');
  const lastTick = () => (existsSync(join(folder, 'recording.mcap')) && ticksOf(opened(folder).archive).at(-1)) || 0;
  await expect.poll(lastTick).toBeGreaterThan(0);
  const seen = ticker.tick;
  await expect.poll(lastTick).toBeGreaterThan(seen);
  await kernel.stop('SIGKILL');

  const { archive, damage } = opened(folder);
  const last = ticksOf(archive).at(-1);
  expect(last).toBeGreaterThan(seen);
  expect(archive).toMatchObject({ finished: false, summary: { objectCount: 1 } });
  expect(archive.seek(archive.summary.lastTime).snapshots[0].values.tick).toBe(last);
  expect(damage.map(({ message }) => message)).toEqual([expect.stringMatching(/entries .* are missing/)]);

  await model.stop();
  const options = { cwd: system.cwd, env: { PYTHONPATH: join(checkout, 'python') } };
  const printed = async (running) => {
    const result = await running;
    expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining('are missing') });
    return JSON.parse(result.stdout.trimEnd().split('\n').at(-1));
  };
  expect(await printed(sen(['archive', 'info', 'run', '--json'], options))).toMatchObject({ finished: false });
  expect((await printed(sen(['archive', 'export', 'run', '--format', 'jsonl'], options))).properties.tick).toBe(last);
  const script = 'import sen_db_python as db; print(list(db.Input("run").begin())[-1].payload.value)';
  expect(await printed(new Running(python, ['-c', script], options).exited)).toBe(last);
  const replayed = await (await system.connect()).query('SELECT * FROM my.bus');
  system.start({ load: [{ name: 'replayer', autoOpen: 'run', autoPlay: true }] });
  await expect.poll(() => replayed.get('t')?.tick).toBe(last);
});

test.each(['realTime', 'virtualTimeRunning'])('process.exit in %s loses no commit', async (runMode) => {
  const config = { kernel: { runMode }, load: [recorder], build };
  const cwd = tempFolder({ ...TICKER, 'run.yaml': JSON.stringify(config) });
  expect((await sen(['run', 'run.yaml'], { cwd, env: { EXIT_AT: '30' } })).code).toBe(3);
  const { archive, damage } = opened(join(cwd, 'run'));
  expect([ticksOf(archive), damage]).toEqual([[...Array(31).keys()], []]);
});

test('a publisher that is killed leaves a gap, one that stops does not, and another clock is reported', async () => {
  const system = systemIn(TICKER);
  const kernel = system.start({ load: [recorder] });
  const folder = join(system.cwd, 'run');
  const kinds = () =>
    existsSync(join(folder, 'recording.mcap')) ? Array.from(opened(folder).archive.entries(), ({ kind }) => kind) : [];
  for (const [appName, signal, runMode] of [
    ['calm', 'SIGTERM', 'realTime'],
    ['sudden', 'SIGKILL', 'virtualTimeRunning'],
  ]) {
    const model = system.start({ kernel: { appName, runMode }, build }, [], { SLOW: 'yes' });
    await expect.poll(() => kinds().at(-1)).toBe('change');
    await model.stop(signal);
    await expect.poll(() => kinds().at(-1)).toBe('deletion');
  }
  const { stderr } = await kernel.stop();
  expect(opened(folder).archive.gaps()).toMatchObject([{ cause: 'lost', reason: expect.stringContaining('sudden') }]);
  expect(stderr.match(/the link to sudden ended|from the recorder's clock/g)).toHaveLength(2);
});

// Windows has no limit on the size of a file that a test could set.
test.skipIf(process.platform === 'win32')(
  'a disk that takes no more is an error with the reason, and the kernel runs on',
  async () => {
    const config = { load: [{ name: 'ether', group: 0 }, recorder], build };
    const system = systemIn({ ...TICKER, 'full.yaml': JSON.stringify(config) });
    const limited = ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, senBin, 'run', 'full.yaml'];
    const options = { cwd: system.cwd, env: { SEN_TOKEN: 'a secret of this test', NOISY: 'yes' } };
    const kernel = new Running('sh', limited, options);
    await kernel.waitFor(/has ended, and what was written can be read: EFBIG/);
    const { stdout } = await sen(['query', 'SELECT * FROM local.recorder', '--json'], options);
    expect(JSON.parse(stdout).properties).toMatchObject({ state: 'error', error: expect.stringContaining('EFBIG') });
    expect((await kernel.stop()).code).toBe(0);
    const { archive, damage } = opened(join(system.cwd, 'run'));
    expect(ticksOf(archive)[0]).toBe(0);
    expect(damage.map(({ message }) => message)).toEqual([expect.stringMatching(/entries .* are missing/)]);
  },
);

test('a recorder in a thread, with its own samplingPeriod, has a run in virtual time up to its last cycle', async () => {
  const own = {
    ...recorder,
    thread: true,
    samplingPeriod: '250 ms',
    recordings: [{ ...recordings[0], keyframePeriod: '1 ms' }],
  };
  const config = { kernel: { runMode: 'virtualTimeRunning' }, load: [own], build };
  const cwd = tempFolder({ ...TICKER, 'run.yaml': JSON.stringify(config) });
  expect(await sen(['run', 'run.yaml', '--for', '1100ms'], { cwd })).toMatchObject({ code: 0 });
  const { archive, damage } = opened(join(cwd, 'run'));
  expect(ticksOf(archive)).toEqual([...Array(111).keys()]);
  expect(archive.keyframeTimes).toEqual([490_000_000n, 740_000_000n, 990_000_000n]);
  expect(damage).toEqual([]);
});

test('the examples of the manual record and read', async () => {
  const cwd = tempFolder(filesOf('recording.md'));
  const run = await sen(['run', 'record.yaml', '--for', '100ms'], { cwd });
  expect(run).toMatchObject({ code: 0, stderr: expect.stringContaining(join('recordings', 'kernel_run')) });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(checkout, join(cwd, 'node_modules/sen-ts'), 'junction');
  const { stdout, stderr } = await new Running(process.execPath, ['read.mjs'], { cwd }).exited;
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/api is a sen\.kernel\..*after a second there were [1-9]/s),
    '',
  ]);
  expect(opened(join(cwd, 'recordings/kernel_run')).archive.annotations()).toMatchObject([
    { value: 'The run was nominal' },
  ]);
});
