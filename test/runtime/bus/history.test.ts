import { join } from 'node:path';
import { history } from 'sen-ts';
import { history as clientHistory } from 'sen-ts/client';
import { expect, test } from 'vitest';
import { filesOf } from '../../support/doc-examples.js';
import { checkout } from '../../support/folders.js';
import { model, outcomeOf, settle, startRig } from '../../support/rig.js';
import { objectIn, systemIn } from '../../support/system.js';

const MS = 1_000_000n;
const { Gauge, GaugeBase } = model('package p; class Gauge { var level : f64; var count : u64; var label : string; }');

async function watching() {
  const gauge = new GaugeBase('g');
  let list;
  const rig = await startRig({
    source: {
      freqHz: 100,
      init: (api) => api.bus('my.bus').add(gauge),
      update: () => gauge.setNextLevel(gauge.level + 2),
    },
    reader: { freqHz: 10, init: (api) => void (list = api.select(Gauge, 'my.bus')) },
  });
  await rig.kernel.advance(100n * MS);
  return { ...rig, gauge, list, proxy: list.at(0) };
}

test('it is a bounded series of every commit, by index and by time', async () => {
  const { kernel, gauge, proxy } = await watching();
  const [levels, counts, labels] = ['level', 'count', 'label'].map((name) => history(proxy, name, { maxLength: 4 }));
  expect([levels.newest, levels.hasChangedSinceTag]).toEqual([{ index: 0, time: 90n * MS, value: 18 }, false]);
  levels.tag();
  gauge.setNextCount(100n);
  gauge.setNextLabel('new');
  await kernel.advance(100n * MS);
  expect([levels.oldest.index, levels.newest.index, levels.length]).toEqual([7, 10, 4]);
  expect(levels.since(9)).toEqual([{ index: 9, time: 180n * MS, value: 36 }, levels.at(10)]);
  expect([levels.at(11), levels.since(11), levels.taggedIndex, levels.hasChangedSinceTag]).toEqual([
    undefined,
    [],
    0,
    true,
  ]);
  expect([160n, 175n, 999n].map((time) => levels.valueAt(time * MS))).toEqual([32, 35, 38]);
  expect([100n, 109n, 110n].map((time) => counts.valueAt(time * MS, { hold: true }))).toEqual([0n, 0n, 100n]);
  expect([counts.length, counts.valueAt(100n * MS), labels.valueAt(100n * MS), labels.newest.value]).toEqual([
    2,
    50n,
    '',
    'new',
  ]);
  for (const ask of [() => levels.at(6), () => levels.since(0), () => levels.valueAt(159n * MS)]) {
    expect(ask).toThrow(/before the history of g\.level: it begins with the entry 7/);
  }
  await expect(levels.waitFor(6)).rejects.toMatchObject({ code: 'not-found' });
  expect(() => history(proxy, 'levle')).toThrow('Did you mean "level"');
  expect(() => history(proxy, 'level', { maxLength: 0 })).toThrow('maxLength');
  expect(() => levels.at(7.5)).toThrow('whole number');
});

test("a wait resumes in the reader's drain, and fails at its timeout or at the end", async () => {
  const { kernel, apis, gauge, list, proxy } = await watching();
  const [levels, labels, closed] = [
    history(proxy, 'level', { maxLength: 1 }),
    history(proxy, 'label'),
    history(proxy, 'level'),
  ];
  const seen = levels.waitFor(3).then(({ value }) => [value, apis.reader.time]);
  const [late, never] = [labels.waitFor(1, '150 ms'), labels.waitFor(2)].map(outcomeOf);
  closed.close();
  await kernel.advance(100n * MS);
  expect([await seen, late.state, closed.length]).toEqual([[24, 200n * MS], 'pending', 1]);
  await kernel.advance(100n * MS);
  expect([late.code, never.state]).toEqual(['timeout', 'pending']);
  apis.source.bus('my.bus').remove(gauge);
  await kernel.advance(100n * MS);
  await settle();
  expect([never.code, list.length]).toEqual(['object-removed', 0]);
  await expect(history(proxy, 'level').waitFor(1)).rejects.toMatchObject({ code: 'object-removed' });
});

test('in a second process at 10 Hz, and in a client, it has every value of a 1 kHz counter', async () => {
  const system = systemIn({
    ...filesOf('history.md'),
    'all.ts': `import { history } from 'sen-ts';
export async function run(api) {
  const list = api.query('SELECT * FROM my.bus');
  await api.waitUntil(() => list.length > 0);
  const values = history(list.at(0), 'value', { maxLength: 100_000 });
  await values.waitFor(1500);
  console.log(values.since(0).map(({ value }) => value).join(), 'THE-END');
}`,
  });
  const objects = [{ name: 'c1', class: 'demo.CounterImpl', bus: 'my.bus', step: 1 }];
  system.start({
    build: [{ name: 'sim', freqHz: 1000, imports: [join(checkout, 'examples/packages/demo')], objects }],
  });
  const [reader, manual] = ['all.ts', 'watch.ts'].map((module) =>
    system.start({ load: [{ name: 'js', freqHz: 10, module }] }),
  );
  const own = clientHistory(
    await objectIn(await (await system.connect()).query('SELECT * FROM my.bus'), 'c1'),
    'value',
    { maxLength: 100_000 },
  );
  await Promise.all([reader.waitFor('THE-END'), own.waitFor(1500, '40 s')]);
  for (const values of [reader.stdout.split(' ')[0].split(',').map(BigInt), own.since(0).map(({ value }) => value)]) {
    expect(values.length).toBeGreaterThan(1500);
    expect(values).toEqual(values.map((_, at) => values[0] + BigInt(at)));
  }
  expect(await manual.exited).toMatchObject({ code: 0, stdout: expect.stringMatching(/^98 \d+n \d+n\n99 .*\n100 /) });
});
