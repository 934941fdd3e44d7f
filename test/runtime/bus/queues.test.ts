import { expect, test } from 'vitest';
import { startRig } from '../../support/rig.js';
import { Thing, ThingImpl } from '../demo-model.js';

const UNBOUNDED = { maxSize: 0n, evictionPolicy: 'dropNewest' };

async function heardWith(queue: string, evictionPolicy: string, runMode: string) {
  const thing = new ThingImpl('t');
  const queues = { inQueue: UNBOUNDED, outQueue: UNBOUNDED, [queue]: { maxSize: 2n, evictionPolicy } };
  const { kernel, apis, lines } = await startRig(
    { owner: { queues, init: (api) => api.bus('a.b').add(thing) }, reader: { queues } },
    { runMode },
  );
  const heard = [];
  const until = (holds) =>
    expect.poll(async () => (runMode === 'virtualTime' && (await kernel.step()), holds())).toBe(true);
  const list = apis.reader.select(Thing, 'a.b');
  list.onAdded((proxy) => {
    proxy.onPing((count) => heard.push(count));
    proxy.onSure((count) => heard.push(`sure ${count}`));
  });
  await until(() => list.length === 1);
  for (const count of [1, 2, 3, 4, 5]) {
    thing.emitPing(count);
    if (count % 2 === 1) thing.emitSure(count, '');
  }
  await until(() => heard.includes('sure 5'));
  return { heard, lines };
}

test.for(['inQueue', 'outQueue'])('a full %s drops best-effort events only, and says how many', async (queue) => {
  const newest = await heardWith(queue, 'dropNewest', 'realTime');
  expect(newest.heard).toEqual([1, 'sure 1', 2, 'sure 3', 'sure 5']);
  expect(newest.lines).toEqual([
    expect.stringContaining(`its ${queue} was full, so 3 best-effort events were dropped`),
  ]);
  expect((await heardWith(queue, 'dropOldest', 'realTime')).heard).toEqual(['sure 1', 'sure 3', 4, 5, 'sure 5']);
  expect((await heardWith(queue, 'dropOldest', 'virtualTime')).heard).toHaveLength(8);
});
