import assert from 'node:assert/strict';
import type { ScriptApi } from 'sen-ts';
import { Counter } from '../packages/demo/gen/demo.js';

// A failed assertion ends the kernel with exit code 1.
export async function run(api: ScriptApi<{ limit: number }>): Promise<void> {
  const say = (text: string) => api.log.info(`${Number(api.time) / 1e9} s: ${text}`);
  const counters = api.select(Counter, 'my.bus');
  await api.waitUntil(() => counters.length > 0, '1 s');
  const counter = counters.get('c1');
  assert(counter, 'c1 is not on the bus');

  assert(await api.waitUntil(() => counter.value >= api.config.limit, '1 min'), 'the counter is too slow');
  say(`c1 has reached ${counter.value}`);

  await counter.setNextPaused(true);
  const before = counter.value;
  await api.sleep('1 min');
  assert.equal(counter.value, before);
  say(`c1 has stood at ${before} for a minute`);

  const sum = await counter.add(1000);
  say(`add(1000) gave ${sum}`);
  api.requestKernelStop();
}
