import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { model, startRig } from '../../support/rig.js';
import { Special, SpecialBase, Thing, ThingImpl, Named } from '../demo-model.js';

async function published(object, type = Thing, params = {}) {
  const rig = await startRig({ owner: { init: (api) => api.bus('a.b').add(object) }, reader: {} }, params);
  const list = rig.apis.reader.select(type, 'a.b');
  await rig.kernel.step();
  return { ...rig, list, proxy: list.at(0) };
}

test('a bad value throws at the setter with its path, and leaves what was staged', async () => {
  const thing = new ThingImpl('t', { position: { x: 1, y: 2 } });
  const { kernel, proxy } = await published(thing);
  expect(() => thing.setNextPosition({ x: 7, y: 'a' })).toThrow('position.y: expected f32, got "a"');
  expect(thing.nextPosition).toEqual({ x: 1, y: 2, label: null });
  thing.setNextPosition({ x: 3, y: 4 });
  expect(() => thing.setNextPosition({ x: 8 })).toThrow('position.y: expected f32, got nothing');
  expect(() => thing.emitMoved({ x: 1e300, y: 0 })).toThrow('moved.to.x: expected f32');
  await kernel.step(2);
  expect(proxy.position).toEqual({ x: 3, y: 4, label: null });
});

test('changing what was passed in or read changes no view', async () => {
  const thing = new ThingImpl('t');
  const { kernel, proxy } = await published(thing);
  const seen = [];
  proxy.onMoved((to) => (to.x = 99));
  proxy.onMoved((to) => seen.push(to.x));
  const point = { x: 0.1, y: 2 };
  const bytes = Uint8Array.of(1, 2);
  thing.setNextPosition(point);
  thing.setNextPath([point]);
  thing.setNextData(bytes);
  thing.emitMoved(point);
  point.x = bytes[0] = 50;
  await kernel.step(2);
  proxy.position.x = thing.position.x = 60;
  expect(() => (proxy.path[0].x = 70)).toThrow(TypeError);
  const x = Math.fround(0.1);
  expect([thing.position.x, proxy.position.x, proxy.path[0].x, ...seen]).toEqual([x, x, x, x]);
  expect(proxy.data).toEqual(Uint8Array.of(1, 2));
});

test('an equal value is no change, NaN included', async () => {
  const thing = new ThingImpl('t', { position: { x: NaN, y: 0 }, text: 'a', level: 1 });
  const { kernel, proxy } = await published(thing);
  const changes = [];
  for (const name of ['Position', 'Text', 'Level']) proxy[`on${name}Changed`](() => changes.push(name));
  thing.setNextPosition({ x: new Float64Array(BigUint64Array.of(0xfff8000000000123n).buffer)[0], y: 0 });
  thing.setNextText('a');
  thing.setNextLevel(2);
  thing.setNextLevel(1);
  await kernel.step(2);
  expect(changes).toEqual([]);
  thing.setNextPosition({ x: NaN, y: -0 });
  await kernel.step(2);
  expect(changes).toEqual(['Position']);
  expect(proxy.position.y).toBe(-0);
});

test('each property of a class with 300 can change alone', async () => {
  const names = Array.from({ length: 300 }, (_, index) => `P${index}`);
  const types = ['u8', 'f64', 'string'];
  const members = names.map((name, index) => `var ${name.toLowerCase()} : ${types[index % 3]};`);
  const { Wide, WideBase } = model(`package w; class Wide { ${members.join('\n')} }`);
  const wide = new WideBase('w');
  const { kernel, proxy } = await published(wide, Wide);
  const changed = [];
  for (const name of names) proxy[`on${name}Changed`](() => changed.push([name, proxy[name.toLowerCase()]]));
  const expected = names.map((name, index) => [name, index % 3 === 2 ? name : (index % 200) + 1]);
  for (const [name, value] of expected) {
    wide[`setNext${name}`](value);
    await kernel.step();
  }
  await kernel.step();
  expect(changed).toEqual(expected);
});

test('a subclass with no members has those of its parent and interfaces, and is selected by each', async () => {
  const special = new SpecialBase('s', { level: 4 });
  special.describeImpl = () => 'special';
  const { kernel, apis, proxy } = await published(special, Special);
  const lists = [Thing, Named].map((type) => apis.reader.select(type, 'a.b'));
  await kernel.step();
  const described = lists[1].at(0).describe();
  await kernel.step(3);
  expect([proxy.level, lists[0].at(0).className, await described]).toEqual([4, 'demo.Special', 'special']);
});

test('an object has the same identity for its owner and its readers', async () => {
  const thing = new ThingImpl('a.b/c"%');
  const { proxy } = await published(thing, Thing, { startTime: '2026-01-01T00:00:00Z' });
  expect(proxy).toMatchObject({ name: thing.name, id: thing.id, localName: 'reader.a.b.a.b/c"%' });
  expect(thing.localName).toBe('owner.a.b.a.b/c"%');
  expect([thing.lastCommitTime, proxy.lastCommitTime]).toEqual([1767225600000000000n, 1767225600000000000n]);
  expect((await published(new ThingImpl(thing.name))).proxy.id).toBe(thing.id);
  expect(inspect(proxy)).toContain('level: 0');
});

test('a constructor needs the static properties and knows no others', () => {
  const { ABase } = model(
    'package p; class A { var s : u8 [static]; var t : u8 = 3 [static]; var o : optional<u8> [static]; }',
  );
  expect(() => new ABase('a', {})).toThrow('a (p.A) needs a value for its static property s');
  expect(() => new ABase('a', { s: 1, zz: 2 })).toThrow('has no property zz');
  expect(() => new ABase('a b', { s: 1 })).toThrow('no space');
  const a = new ABase('a', { s: 1 });
  expect([a.s, a.t, a.o, a.setNextS]).toEqual([1, 3, null, undefined]);
});

test('a value past maxValueBytes is refused by name', async () => {
  const thing = new ThingImpl('t');
  await published(thing, Thing, { maxValueBytes: 100 });
  expect(() => thing.setNextText('x'.repeat(101))).toThrow('text: 102 bytes are more than maxValueBytes (100)');
  expect(() => thing.emitSure(1, 'x'.repeat(101))).toThrow('sure.note: 102 bytes');
});

test('assigning to a property points to its setter', () => {
  expect(() => (new ThingImpl('t').level = 3)).toThrow('level cannot be assigned: call setNextLevel(value)');
});
