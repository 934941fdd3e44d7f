import { expect, test } from 'vitest';
import { CycleMeter } from '../../../runtime/kernel/cycle-meter.js';
import { systemClock } from '../../../runtime/kernel/wall-clock.js';
import { model, startRig } from '../../support/rig.js';

const { Thing, ThingBase } = model('package m; class Thing { var value : u32; event ticked(); }');

/** A clock that only the test moves, and that counts its readings. */
function heldClock() {
  const clock = { ms: 0, readings: 0, now: () => (clock.readings++, clock.ms), after: systemClock.after };
  return clock;
}

test('each component has a status, which counts only its own time in a shared step', async () => {
  let extraMs = 0;
  const clock = { now: () => performance.now() + extraMs, after: systemClock.after };
  const fail = () => {
    throw new Error('no');
  };
  const components = { 'my sim': { update: fail }, my_sim: { freqHz: 10, update: () => void (extraMs += 10_000) } };
  const { kernel } = await startRig(components, { bus: 'other.bus' }, { clock });
  const list = await kernel.openClient().query('SELECT sen.kernel.ComponentStatus FROM local.kernel');
  expect([...list].map(({ name }) => name)).toEqual(['component_my_sim', 'component_my_sim_']);
  await kernel.step(30);
  const [failing, slow] = list;
  await expect.poll(() => [failing.cycles, slow.cycles]).toEqual([30n, 10n]);
  expect([failing.component, failing.state, failing.errors, slow.errors]).toEqual(['my sim', 'running', 30n, 0n]);
  expect(slow.meanCycleTime).toBeGreaterThanOrEqual(10_000_000_000n);
  expect(failing.worstCycleTime).toBeLessThan(10_000_000_000n);
});

test('what a full queue gives up counts as missed', async () => {
  const thing = new ThingBase('thing', {});
  const bound = { maxSize: 1n, evictionPolicy: 'dropNewest' };
  const init = (api) => {
    api.bus('a.b').add(thing);
    api.select(Thing, 'a.b').onAdded((proxy) => {
      proxy.onTicked(() => {});
      for (let count = 0; count < 4; count++) thing.emitTicked();
    });
  };
  const sim = { init, queues: { inQueue: bound, outQueue: bound } };
  const { kernel } = await startRig({ sim }, { runMode: 'realTime' });
  const status = (await kernel.openClient().query('SELECT * FROM local.kernel')).get('component_sim');
  await expect.poll(() => status.missed).toBe(3n);
});

test.each([
  { samples: true, cycleMs: 0.001, timed: 10 },
  { samples: true, cycleMs: 1, timed: 610 },
  { samples: false, cycleMs: 0.001, timed: 610 },
])('of 610 cycles of $cycleMs ms, $timed are timed when sampling is $samples', ({ samples, cycleMs, timed }) => {
  const clock = heldClock();
  const meter = new CycleMeter(clock, samples);
  for (let cycle = 0; cycle < 610; cycle++) {
    meter.begin();
    clock.ms += cycleMs;
    meter.end();
  }
  expect([meter.cycles, clock.readings / 2]).toEqual([610, timed]);
  const times = meter.takeTimes();
  expect(times.meanMs).toBeCloseTo(cycleMs, 6);
  expect(meter.takeTimes()).toEqual(times);
});

test.each(['realTime', 'virtualTimeRunning'])('a fault in a commit stops a kernel in %s with 1', async (runMode) => {
  const stopped = [];
  const update = () => {
    kernel.router.deliver = () => {
      delete kernel.router.deliver;
      throw new TypeError('a bug');
    };
    thing.setNextValue(thing.value + 1);
  };
  const thing = new ThingBase('thing', {});
  const components = {
    sim: { init: (api) => api.bus('a.b').add(thing), update, stop: () => stopped.push('sim') },
    reader: { init: (api) => void api.select(Thing, 'a.b'), stop: () => stopped.push('reader') },
  };
  const { kernel, lines } = await startRig(components, { runMode });
  expect(await kernel.stopped).toBe(1);
  expect(stopped).toEqual(['reader', 'sim']);
  expect(lines).toEqual([
    expect.stringMatching(/critical.*internal error in the commit of sim stops the kernel: TypeError: a bug\n +at /),
  ]);
});

test('a fault between the phases of a step fails the step, and stops the kernel', async () => {
  const { kernel, lines } = await startRig({ sim: {} });
  kernel.router.gate.release = () => {
    delete kernel.router.gate.release;
    throw new TypeError('a bug');
  };
  await expect(kernel.step()).rejects.toThrow('a bug');
  expect(await kernel.stopped).toBe(1);
  expect(lines).toEqual([expect.stringContaining('an internal error in a step stops the kernel')]);
});
