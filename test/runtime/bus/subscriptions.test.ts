import { expect, test } from 'vitest';
import { startRig } from '../../support/rig.js';
import { record, Thing, ThingImpl } from '../demo-model.js';

async function setUp(...things) {
  const rig = await startRig({ owner: { init: (api) => things.forEach((t) => api.bus('a.b').add(t)) }, reader: {} });
  // One step commits, and the next delivers.
  const deliver = () => rig.kernel.step(2);
  const select = (where) => rig.apis.reader.select(Thing, 'a.b', where);
  return { ...rig, bus: rig.apis.owner.bus('a.b'), deliver, select };
}

test('a staged value is seen by nobody before the commit, and by readers in their next drain', async () => {
  const seen = [];
  const thing = new ThingImpl('t');
  let list;
  const look = (who) => seen.push(`${who} ${list.at(0).level}`);
  const { kernel } = await startRig({
    before: { init: (api) => void (list = api.select(Thing, 'a.b')), update: () => look('before') },
    owner: {
      init: (api) => api.bus('a.b').add(thing),
      update() {
        thing.setNextLevel(thing.nextLevel + 1);
        seen.push(`own ${thing.level}`);
      },
    },
  });
  await kernel.step(2);
  expect(seen).toEqual(['before 0', 'own 0', 'before 1', 'own 1']);
});

test('a late joiner gets each object once with its whole state', async () => {
  const thing = new ThingImpl('t');
  const { deliver, select } = await setUp(thing);
  thing.setNextLevel(5);
  thing.setNextText('old');
  await deliver();
  const list = select();
  const heard = record(list);
  await deliver();
  expect([heard, list.get('t').text]).toEqual([['+t=5'], 'old']);
  expect(record(list)).toEqual(['+t=5']);
});

test('an object leaves a WHERE, changes and comes back, while another query goes on', async () => {
  const thing = new ThingImpl('t', { level: 11 });
  const { deliver, select } = await setUp(thing);
  const list = select('level > 10');
  const [narrow, all] = [record(list), record(select())];
  await deliver();
  const first = list.at(0);
  for (const level of [3, 4, 12]) {
    thing.setNextLevel(level);
    await deliver();
  }
  expect(narrow).toEqual(['+t=11', '-t', '+t=12']);
  expect(all).toEqual(['+t=11', 't=3', 't=4', 't=12']);
  expect(first.level).toBe(11);
});

test('opening or closing a query causes no callback on another, equal or not', async () => {
  const thing = new ThingImpl('t');
  const { deliver, select } = await setUp(thing);
  const heard = record(select());
  await deliver();
  const others = [select(), select('level >= 0')];
  const othersHeard = others.map((list) => record(list));
  await deliver();
  for (const list of others) list.close();
  thing.emitPing(1);
  await deliver();
  expect(heard).toEqual(['+t=0', 't!1']);
  expect(othersHeard).toEqual([['+t=0'], ['+t=0']]);
});

test('a listener that is cancelled while queued does not run, and closing a list skips nobody else', async () => {
  const thing = new ThingImpl('t');
  const { deliver, select } = await setUp(thing);
  const [first, second] = [select(), select()];
  await deliver();
  const heard = [];
  second.at(0).onPing(() => cancel());
  const cancel = second.at(0).onPing(() => heard.push('cancelled'));
  first.at(0).onPing(() => (heard.push('first'), first.close()));
  first.at(0).onPing(() => heard.push('closed'));
  second.at(0).onPing((count) => heard.push(`second ${count}`));
  thing.emitPing(1);
  thing.emitPing(2);
  await deliver();
  expect(heard).toEqual(['first', 'second 1', 'second 2']);
});

test('events around an addition and a removal arrive between them, with the time of that cycle', async () => {
  class Noisy extends ThingImpl {
    registered() {
      this.emitPing(2);
    }
    unregistered() {
      this.emitPing(3);
    }
  }
  const { kernel, bus, deliver, select } = await setUp();
  const list = select();
  const heard = record(list);
  const times = [];
  list.onAdded((thing) => thing.onPing(() => times.push(thing.lastCommitTime)));
  await kernel.step(); // What is staged before the first step belongs to the start.
  const noisy = new Noisy('n');
  noisy.emitPing(1);
  bus.add(noisy);
  await kernel.step();
  const committed = kernel.time;
  await kernel.step();
  expect(times).toEqual([committed, committed]);
  bus.remove(noisy);
  bus.add(new ThingImpl('n', { level: 7 }));
  await deliver();
  expect(heard).toEqual(['+n=0', 'n!1', 'n!2', 'n!3', '-n', '+n=7']);
  expect(list.get('n').level).toBe(7);
});

test('listeners run after all changes of the drain are applied', async () => {
  const [a, b] = [new ThingImpl('a'), new ThingImpl('b')];
  const { deliver, select } = await setUp(a, b);
  const list = select();
  await deliver();
  const seen = [];
  list.get('a').onPing(() => seen.push(list.get('a').level, list.get('b').level));
  list.get('a').onLevelChanged(() => seen.push(list.get('b').level));
  a.emitPing(0);
  a.setNextLevel(1);
  b.setNextLevel(2);
  await deliver();
  expect(seen).toEqual([2, 1, 2]);
});

test('a slow reader gets every event of a fast publisher once, in order', async () => {
  const thing = new ThingImpl('t');
  let count = 0;
  const heard = [];
  const { kernel } = await startRig({
    fast: { freqHz: 100, init: (api) => api.bus('a.b').add(thing), update: () => thing.emitPing(++count) },
    slow: { freqHz: 1, init: (api) => void api.select(Thing, 'a.b').onAdded((t) => t.onPing((n) => heard.push(n))) },
  });
  await kernel.advance(2_000_000_000n);
  expect(heard).toEqual(Array.from({ length: 199 }, (_, index) => index + 1));
});

test('a listener that throws or rejects is reported once, and the rest still run', async () => {
  const thing = new ThingImpl('t');
  const { deliver, select, lines } = await setUp(thing);
  const list = select();
  await deliver();
  const heard = [];
  list.at(0).onPing((count) => {
    if (count === 1) throw new Error('thrown');
  });
  list.at(0).onPing(async (count) => count === 1 && Promise.reject(new Error('rejected')));
  list.at(0).onPing((count) => heard.push(count));
  thing.emitPing(1);
  thing.emitPing(2);
  await deliver();
  expect(heard).toEqual([1, 2]);
  expect(lines).toEqual([
    expect.stringMatching(/\[reader\] \[error\].*thrown[^]*subscriptions.test/),
    expect.stringContaining('rejected'),
  ]);
});

test('a query may name a bus that nobody serves yet, but not half a name', async () => {
  const { apis, deliver } = await setUp();
  const heard = record(apis.reader.query('SELECT * FROM later.bus'));
  await deliver();
  apis.owner.bus('later.bus').add(new ThingImpl('t'));
  await deliver();
  expect(heard).toEqual(['+t=0']);
  for (const name of ['local.', '.bus']) {
    expect(() => apis.reader.bus(name)).toThrow(name);
    expect(() => apis.reader.select(Thing, name)).toThrow(name);
  }
  expect(() => apis.reader.select(Thing, 'a.b', 'levle > 1')).toThrow('level');
});

test('a name is taken once on a bus, and an object belongs to one component', async () => {
  const thing = new ThingImpl('t');
  const { apis, deliver } = await setUp(thing);
  expect(() => apis.reader.bus('a.b').add(new ThingImpl('t'))).toThrow(expect.objectContaining({ code: 'name-taken' }));
  expect(() => apis.reader.bus('a.c').add(thing)).toThrow('belongs to the component owner');
  apis.owner.bus('a.c').add(thing);
  apis.owner.bus('a.b').remove(thing);
  const lists = ['a.b', 'a.c'].map((bus) => apis.reader.select(Thing, bus));
  await deliver();
  expect(lists.map((list) => list.length)).toEqual([0, 1]);
});

test('the lists of an object end with it', async () => {
  const heard = [];
  class Watcher extends ThingImpl {
    registered(api) {
      record(api.select(Thing, 'a.b', 'name = "t"'), heard);
    }
  }
  const [thing, watcher] = [new ThingImpl('t'), new Watcher('w')];
  const { bus, deliver } = await setUp(thing, watcher);
  await deliver();
  bus.remove(watcher);
  thing.emitPing(1);
  await deliver();
  expect(heard).toEqual(['+t=0']);
});
