import { expect, test } from 'vitest';
import { outcomeOf, startRig } from '../../support/rig.js';
import { Thing, ThingImpl } from '../demo-model.js';

async function setUp(update) {
  const thing = new ThingImpl('t');
  const rig = await startRig({ owner: { init: (api) => api.bus('a.b').add(thing) }, caller: { update } });
  const [proxy, own] = [rig.apis.caller, rig.apis.owner].map((api) => api.select(Thing, 'a.b'));
  await rig.kernel.step();
  const outcome = async (promise) => {
    const result = outcomeOf(promise);
    await rig.kernel.step(3);
    return result;
  };
  return { ...rig, thing, proxy: proxy.at(0), own: own.at(0), outcome };
}

test('code that awaits calls resumes in the drain, before the update', async () => {
  const order = [];
  const { kernel, proxy } = await setUp(() => order.push('update'));
  order.length = 0;
  const twice = async () => [await proxy.add(1), await (async () => await proxy.add(2))()];
  twice().then((results) => order.push(results));
  await kernel.step(5);
  expect(order).toEqual(['update', 'update', 'update', 'update', [1, 3], 'update']);
});

test('each way that a call fails has its own code', async () => {
  const { proxy, own, outcome, lines } = await setUp();
  expect(await outcome(proxy.fail())).toMatchObject({ code: 'call-failed', message: 'it broke' });
  expect(await outcome(proxy.missing())).toMatchObject({ code: 'not-implemented' });
  expect(await outcome(proxy.inside())).toMatchObject({ code: 'not-allowed' });
  expect(await outcome(own.inside())).toMatchObject({ value: true });
  expect(await outcome(proxy.add('1'))).toMatchObject({
    code: 'invalid-value',
    message: 'add.amount: expected i32, got "1"',
  });
  expect(await outcome(proxy.setNextLevel(-1))).toMatchObject({ code: 'vetoed' });
  expect(await outcome(proxy.setNextLevel(4))).toEqual({ state: 'fulfilled', value: undefined });
  expect([proxy.level, proxy.setNextOther]).toEqual([4, undefined]);
  expect(lines).toEqual([expect.stringMatching(/\[owner\] \[error\] t\.fail: Error: it broke/)]);
});

test('a deferred answer comes when its promise settles, and a bad result fails the call', async () => {
  const { kernel, thing, proxy, outcome } = await setUp();
  const results = [];
  for (const value of [7, 'seven']) {
    results.push(await outcome(proxy.slow()));
    expect(results.at(-1).state).toBe('pending');
    thing.finish(value);
    await kernel.step(3);
  }
  expect(results).toMatchObject([
    { value: 7 },
    { code: 'call-failed', message: 'slow.result: expected i32, got "seven"' },
  ]);
});

test('a timeout runs on the clock of the caller, and a late answer is dropped', async () => {
  const { kernel, thing, proxy, lines } = await setUp();
  const result = outcomeOf(proxy.slow({ timeout: '1 s' }));
  await kernel.step(29);
  expect(result.state).toBe('pending');
  await kernel.step();
  expect(result).toMatchObject({ code: 'timeout', message: 'a.b.t.slow got no answer within 1 s' });
  thing.finish(1);
  await kernel.step(3);
  expect(lines).toEqual([]);
});

test('calls to an object that is removed fail, and never reach the one that takes its place', async () => {
  const { kernel, apis, thing, proxy, outcome } = await setUp();
  const deferred = await outcome(proxy.slow());
  const bus = apis.owner.bus('a.b');
  bus.remove(thing);
  await kernel.step(2);
  const successor = new ThingImpl('t');
  bus.add(successor);
  expect([deferred.code, (await outcome(proxy.add(1))).code]).toEqual(['object-removed', 'object-removed']);
  expect(successor.level).toBe(0);
});

test('a failed call that nobody awaits is a warning', async () => {
  const { kernel, proxy, lines } = await setUp();
  proxy.missing();
  await kernel.step(3);
  expect(lines).toEqual([
    expect.stringMatching(/\[caller\] \[warning\] a call to a\.b\.t\.missing that nobody awaits failed/),
  ]);
});

test('a call that is open when the kernel stops settles', async () => {
  const { kernel, proxy, outcome } = await setUp();
  const result = await outcome(proxy.slow());
  await kernel.stop();
  expect(result.state).toBe('rejected');
  await expect(proxy.add(1)).rejects.toMatchObject({ code: 'peer-lost' });
});
