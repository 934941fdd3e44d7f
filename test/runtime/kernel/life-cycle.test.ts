import { expect, test } from 'vitest';
import { createRig, startRig } from '../../support/rig.js';
import { record, Thing, ThingImpl } from '../demo-model.js';

function traced(order, name, group, init) {
  return {
    group,
    async init(api) {
      await init?.(api);
      order.push(`start ${name}`);
    },
    update: () => order.push(`update ${name}`),
    stop: async () => void order.push(`stop ${name}`),
  };
}

test('components start by rising group and stop in reverse', async () => {
  const order = [];
  const components = { c: traced(order, 'c', 3), a: traced(order, 'a', 1), b: traced(order, 'b', 2) };
  const { kernel } = await startRig(components, { runMode: 'startAndStop' });
  expect(await kernel.stopped).toBe(0);
  expect(order).toEqual(['start a', 'start b', 'start c', 'stop c', 'stop b', 'stop a']);
});

test.for([
  ['init', () => Promise.reject(new Error('no good'))],
  [
    'registered',
    (api) => api.bus('a.b').add(Object.assign(new ThingImpl('t'), { registered: () => JSON.parse('no good') })),
  ],
  [
    'async registered',
    (api) => api.bus('a.b').add(Object.assign(new ThingImpl('t'), { registered: async () => JSON.parse('no good') })),
  ],
])('an error in %s stops what has started, with exit code 1', async ([, init]) => {
  const order = [];
  const { kernel } = createRig({ a: traced(order, 'a', 1), b: { group: 2, init } });
  await expect(kernel.start()).rejects.toMatchObject({
    code: 'start-failed',
    message: expect.stringMatching(/^b did not start: .*no good/),
  });
  expect([await kernel.stopped, order]).toEqual([1, ['start a', 'stop a']]);
});

test('an error in update is logged at a bounded rate, and everything else runs', async () => {
  let count = 0;
  class Broken extends ThingImpl {
    update() {
      throw new Error(`failure ${count++}`);
    }
  }
  const init = (api) => ['x', 'y'].forEach((name) => api.bus('a.b').add(new Broken(name)));
  const { kernel, lines } = await startRig({ sim: { init } });
  await kernel.step(100);
  expect(count).toBe(200);
  expect(lines[0]).toMatch(/\[sim\] \[error\] x\.update: Error: failure 0\n.*life-cycle\.test/);
  expect(lines.length).toBeLessThanOrEqual(42);
});

test('init and stop can await calls in real time', async () => {
  const results = [];
  let proxy;
  const { kernel } = await startRig(
    {
      server: { init: (api) => api.bus('a.b').add(new ThingImpl('t')) },
      user: {
        group: 2,
        async init(api) {
          proxy = await new Promise((resolve) => api.select(Thing, 'a.b').onAdded(resolve));
          results.push(await proxy.add(1));
        },
        stop: async () => void results.push(await proxy.add(1)),
      },
    },
    { runMode: 'realTime' },
  );
  await kernel.stop();
  expect(results).toEqual([1, 2]);
});

test('the objects of a component that stops are removed once', async () => {
  const { kernel } = await startRig({ sim: { init: (api) => api.bus('a.b').add(new ThingImpl('t')) } });
  const heard = record(await kernel.openClient().select(Thing, 'a.b'));
  await kernel.stop();
  expect(heard).toEqual(['+t=0', '-t']);
});

test('local.kernel.api describes the kernel and shuts it down', async () => {
  const { kernel } = await startRig({}, { runMode: 'realTime', appName: 'demo' });
  const api = (await kernel.openClient().query('SELECT sen.kernel.KernelApi FROM local.kernel')).get('api');
  expect((await api.getConfig()).appName).toBe('demo');
  expect(await api.getTypes()).toContain('sen.kernel.BuildInfo');
  expect(await api.getUnits()).toContainEqual(expect.objectContaining({ abbreviation: 'km', category: 'length' }));
  await api.shutdown();
  expect(await kernel.stopped).toBe(0);
});

test('make takes the JSON form, and suggests a class', async () => {
  const { apis } = await startRig({ sim: { classes: new Map([['demo.ThingImpl', ThingImpl]]) } });
  const thing = apis.sim.make('demo.ThingImpl', 't', { level: '4', position: { x: 1 } });
  expect([thing.level, thing.position]).toEqual([4, { x: 1, y: 0, label: null }]);
  expect(() => apis.sim.make('demo.ThingImp', 't')).toThrow('demo.ThingImpl');
});

test('the log keeps to its level, and control characters never reach the terminal', async () => {
  const { apis, lines } = await startRig({ sim: {} }, { logConfig: { level: 'warn' } });
  apis.sim.log.info('quiet');
  apis.sim.log.warn('a\u001b[2Jb\nc');
  expect(lines).toEqual([expect.stringMatching(/^\[[\d:.]+\] \[sim\] \[warning\] a\\\w+\[2Jb\n {2}c$/)]);
});
