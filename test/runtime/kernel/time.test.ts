import { expect, test } from 'vitest';
import { createRig, settle, startRig } from '../../support/rig.js';
import { Thing, ThingImpl } from '../demo-model.js';

const SECOND = 1_000_000_000n;

/** A wall clock whose timers fire half a millisecond late, and on which work takes the time that a test gives it. */
function fakeClock() {
  const timers = new Set();
  return {
    ms: 0,
    now() {
      return this.ms;
    },
    after(ms, callback) {
      const timer = { at: this.ms + (ms > 0 ? ms + 0.5 : 0), callback };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    async runTo(end) {
      for (;;) {
        const [next] = [...timers].sort((a, b) => a.at - b.at);
        if (!next || next.at > end) return;
        timers.delete(next);
        this.ms = Math.max(this.ms, next.at);
        next.callback();
        await settle();
      }
    },
  };
}

async function paced(work, params) {
  const clock = fakeClock();
  const cycles = [];
  const update = (api) => {
    cycles.push({ at: clock.ms, delta: api.deltaSeconds });
    clock.ms += work(cycles.length);
  };
  const rig = await startRig({ sim: { freqHz: 50, update } }, { runMode: 'realTime', ...params }, { clock });
  return { ...rig, clock, cycles };
}

test('50 Hz with 8 ms of work does not drift', async () => {
  const { clock, cycles } = await paced(() => 8);
  await clock.runTo(20_001);
  expect(cycles.length).toBe(1000);
  expect(cycles.filter(({ at, delta }, index) => Math.abs(at - 20 * (index + 1)) > 0.51 || delta !== 0.02)).toEqual([]);
});

test('an overrun is counted and causes no burst', async () => {
  const { kernel, clock, cycles } = await paced((cycle) => (cycle === 2 ? 105 : 1));
  await clock.runTo(201);
  expect(cycles.map(({ at }) => Math.floor(at))).toEqual([20, 40, 145, 160, 180, 200]);
  expect(cycles[2].delta).toBe(0.1);
  await clock.runTo(1010);
  const status = (await kernel.openClient().query('SELECT * FROM local.kernel')).get('component_sim');
  expect([status.overruns, status.worstCycleTime]).toEqual([1n, 105_000_000n]);
  expect(Number(status.meanCycleTime) / 1e6).toBeCloseTo((104 + Number(status.cycles)) / Number(status.cycles));
});

test('timeScale runs real time faster, with the same delta', async () => {
  const { clock, cycles } = await paced(() => 0, { timeScale: 2 });
  await clock.runTo(1001);
  expect([cycles.length, cycles.at(-1).delta]).toEqual([100, 0.02]);
});

test('24 virtual hours at 20, 60 and 80 Hz give exact counts, and all stand at one time', async () => {
  const counts = [0, 0, 0];
  const components = [20, 60, 80].map((freqHz, index) => [`c${index}`, { freqHz, update: () => void counts[index]++ }]);
  const { kernel, apis } = await startRig(Object.fromEntries(components));
  await kernel.advance(86_400n * SECOND);
  expect(counts).toEqual([1_728_000, 5_184_000, 6_912_000]);
  expect(Object.values(apis).map((api) => api.time)).toEqual(Array(3).fill(86_400n * SECOND));
}, 180_000);

test('master steps the clock, and a client sees the last commit while it stands', async () => {
  const thing = new ThingImpl('t');
  const sim = { init: (api) => api.bus('a.b').add(thing), update: () => thing.setNextLevel(thing.level + 1) };
  const { kernel } = await startRig({ sim }, { clockMaster: true, clockBus: 'my.clocks' });
  const client = kernel.openClient();
  const clocks = await client.query('SELECT * FROM my.clocks');
  const master = clocks.get('master');
  for (let step = 0; step < 10; step++) await master.step();
  expect(await master.steps(20n)).toBeGreaterThan(0n);
  expect([master.time, clocks.get('clock').time]).toEqual([SECOND, SECOND]);
  await master.advanceTime(SECOND);
  await master.setNextDelta(SECOND / 2n);
  await master.step();
  expect((await client.select(Thing, 'a.b')).at(0).level).toBe(75);
  await expect(master.setNextDelta(0n)).rejects.toMatchObject({ code: 'vetoed' });
  await expect(master.advanceTime(-1n)).rejects.toThrow('cannot go back');
});

test('each step of the master runs one cycle of its rate, also between calls of advanceTime', async () => {
  let cycles = 0;
  const { kernel } = await startRig({ sim: { update: () => void cycles++ } }, { clockMaster: true });
  const master = (await kernel.openClient().query('SELECT * FROM local.kernel')).get('master');
  for (let round = 1; round <= 4; round++) {
    await master.advanceTime(SECOND);
    await master.step();
    expect(cycles).toBe(31 * round);
  }
});

test('clock runs a step in two halves', async () => {
  const thing = new ThingImpl('t');
  const sim = { freqHz: 10, init: (api) => api.bus('a.b').add(thing), update: () => thing.setNextLevel(1) };
  const { kernel } = await startRig({ sim });
  const clock = (await kernel.openClient().query('SELECT * FROM local.kernel')).get('clock');
  expect(await clock.processNoFlush(SECOND / 10n)).toBe(SECOND / 10n);
  expect([thing.level, thing.nextLevel]).toEqual([0, 1]);
  await clock.flushOutputs();
  expect(thing.level).toBe(1);
});

test('virtualTimeRunning runs by itself, to the end that was set', async () => {
  let count = 0;
  const { kernel } = createRig(
    { sim: { update: () => void count++ } },
    { runMode: 'virtualTimeRunning' },
    { runFor: 60n * SECOND },
  );
  await kernel.start();
  expect([await kernel.stopped, count]).toEqual([0, 1800]);
});

test('a stop that is asked for in virtual time takes effect after that cycle', async () => {
  let count = 0;
  const update = (api) => void (++count === 5 && api.requestKernelStop(3));
  const { kernel } = await startRig({ sim: { update } }, { runMode: 'virtualTimeRunning' });
  expect([await kernel.stopped, count]).toEqual([3, 5]);
});

test('a failure that is reported during a clean stop gives the exit code', async () => {
  const stop = (api) => [0, 4, 5].forEach((code) => api.requestKernelStop(code));
  const { kernel } = await startRig({ sim: { stop } });
  expect(await kernel.stop()).toBe(4);
});

test('a call from stop fails at once in virtual time, where no answer can come', async () => {
  let things, outcome;
  const { kernel } = await startRig({
    sim: { init: (api) => api.bus('a.b').add(new ThingImpl('t')) },
    caller: {
      init: (api) => void (things = api.select(Thing, 'a.b')),
      stop: async () =>
        void (outcome = await things
          .at(0)
          .add(2)
          .catch((error) => error.code)),
    },
  });
  await kernel.step(2);
  expect([await kernel.stop(), outcome]).toEqual([0, 'peer-lost']);
});

test('with wakeOnInput a call does not wait for the cycle', async () => {
  const sim = { freqHz: 0.0001, wakeOnInput: true, init: (api) => api.bus('a.b').add(new ThingImpl('t')) };
  const { kernel } = await startRig({ sim }, { runMode: 'realTime' });
  const things = await kernel.openClient().select(Thing, 'a.b');
  expect(await things.at(0).add(2)).toBe(2);
});
