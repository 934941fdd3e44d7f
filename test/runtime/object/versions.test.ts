import { expect, test } from 'vitest';
import { internalsOf } from '../../../runtime/kernel/internals.js';
import { model, outcomeOf, startRig } from '../../support/rig.js';

const theirs = model(`package v;
  enum Mode : u8 { off, on }
  struct Point { x : f64, z : f64 }
  class Base { var level : i32 [writable]; }
  class Pump : extends Base {
    var mode : Mode [writable];  var path : sequence<Point>;  var fixed : u8;  var extra : u8 = 9;  var odd : bool;
    fn mix(a : u8, b : string) -> f64;  fn needy(a : u8, b : u8);  fn quiet();  fn shape() -> Point;  fn go(mode : Mode);
    event moved(by : f64, why : string);
  }
  class Turbo : extends Pump { var boost : u8 = 2; }
  class Plain { var n : u8; }`);
const ours = model(`package v;
  enum Mode : u8 { auto, on, off }
  struct Point { y : u8 = 4, x : i16 }
  class Pump {
    var added : string = "none" [writable];  var level : u8 [writable];  var mode : Mode [writable];
    var path : sequence<Point, 2>;  var fixed : u8 [writable];  var odd : u8 = 3;
    fn mix(b : u64, unused : bool, a : i32) -> u8;  fn needy(a : u8);  fn quiet() -> u8;  fn shape() -> u8;
    fn go(mode : Mode);  fn absent();
    event moved(fresh : bool, by : i16);  event never();
  }`);

async function setUp({ Class = theirs.PumpBase, own = ours } = {}) {
  const calls = [];
  const pump = new (class extends Class {
    mixImpl = (...args) => calls.push(args) && 2.6;
    needyImpl = this.mixImpl;
    shapeImpl = this.mixImpl;
    goImpl = (mode) => void calls.push([mode]);
    quietImpl() {}
  })('p');
  const rig = await startRig({ owner: {}, reader: {} });
  internalsOf(rig.apis.reader).router.types.addOwn(own.$types.all());
  rig.apis.owner.bus('a.b').add(pump);
  await rig.kernel.step();
  const step = () => rig.kernel.step(3);
  const outcome = async (promise) => {
    const result = outcomeOf(promise);
    await step();
    return result;
  };
  return { ...rig, api: rig.apis.reader, pump, calls, step, outcome };
}

async function withProxy() {
  const rig = await setUp();
  const list = rig.api.select(ours.Pump, 'a.b');
  await rig.step();
  return { ...rig, proxy: list.at(0) };
}

test('properties and events arrive in the version of the reader', async () => {
  const { pump, proxy, step } = await withProxy();
  const heard = [];
  proxy.onLevelChanged(() => heard.push(proxy.level));
  proxy.onAddedChanged(() => heard.push('added'));
  proxy.onNever(() => heard.push('never'));
  proxy.onMoved((...args) => heard.push(args));
  expect(proxy.path).toEqual([]);
  pump.setNextLevel(300);
  pump.setNextOdd(true);
  pump.setNextPath([1.5, 2, 3].map((x) => ({ x, z: 1 })));
  pump.emitMoved(-7.7, 'wind');
  await step();
  expect(heard).toEqual([255, [false, -8]]);
  expect([proxy.added, proxy.mode, proxy.odd, proxy.extra]).toEqual(['none', 'off', 3, 9]);
  expect(proxy.path).toEqual(Array(2).fill({ y: 4, x: 2 }));
  expect(() => (proxy.path[0].x = 1)).toThrow(TypeError);
});

test('calls and setters are converted, and those that cannot work are not sent', async () => {
  const { pump, proxy, calls, outcome, lines } = await withProxy();
  expect(await outcome(proxy.mix(5n, true, 1000))).toMatchObject({ value: 3 });
  expect(await outcome(proxy.quiet())).toMatchObject({ value: 0 });
  await outcome(Promise.all([proxy.setNextLevel(7), proxy.setNextMode('on')]));
  expect([pump.level, pump.mode]).toEqual([7, 'on']);
  const version = "the publisher's version of v.Pump";
  for (const [call, code, message] of [
    [() => proxy.absent(), 'not-found', `absent: ${version} has no such method`],
    [() => proxy.setNextAdded(''), 'not-found', `added: ${version} has no such property`],
    [() => proxy.setNextFixed(1), 'not-allowed', `fixed: ${version} does not let others set it`],
    [() => proxy.needy(1), 'invalid-type', `needy: ${version} also needs the argument b: u8`],
    [() => proxy.shape(), 'invalid-type', `shape: ${version} returns v.Point, which does not convert to u8`],
    [() => proxy.setNextLevel(256), 'invalid-value', 'level: expected u8 (0 to 255), got 256'],
    [
      () => proxy.go('auto'),
      'invalid-value',
      `go.mode: expected what converts to the other version's v.Mode, got "auto"`,
    ],
  ]) {
    expect(await outcome(call())).toEqual({ state: 'rejected', code, message });
  }
  expect(calls).toEqual([[255, '5']]);
  expect(await outcome(proxy.mix(5n, true, 1, { timeout: 0n }))).toMatchObject({ code: 'timeout' });
  void proxy.absent();
  await outcome(Promise.resolve());
  expect(lines.at(-1)).toContain('a call to a.b.p.absent that nobody awaits failed');
});

test('what is lossy or impossible is logged once, with both types', async () => {
  const { api, apis, step, lines } = await withProxy();
  apis.owner.bus('a.b').add(new theirs.TurboBase('t'));
  api.select(ours.Pump, 'a.b', 'level < 5');
  api.query('SELECT * FROM a.b');
  await step();
  expect(lines).toHaveLength(1);
  expect(lines[0]).toContain('a.b.p has another version of v.Pump:');
  for (const line of [
    "level: the publisher's i32 to the reader's u8: values are clamped",
    "odd: the publisher's bool to the reader's u8: no value converts",
    "path[].x: the publisher's f64 to the reader's i16: values are clamped and rounded",
    "mix.a: the reader's i32 to the publisher's u8: values are clamped",
    'needy.b: the reader lacks this u8, so calls fail',
    'never: the publisher lacks this event',
  ]) {
    expect(lines[0]).toContain(`\n    ${line}`);
  }
});

test("a component's query gives its own version, also of an unknown subclass, and a tool's the publisher's", async () => {
  const { api, pump, step } = await setUp({ Class: theirs.TurboBase });
  const { inspector } = internalsOf(api);
  const [own, tool] = [api.query('SELECT v.Pump FROM a.b'), inspector.open('SELECT v.Pump FROM a.b')];
  pump.setNextLevel(-1);
  await step();
  expect([own.at(0).level, own.at(0).added, own.at(0).boost]).toEqual([0, 'none', 2]);
  expect([tool.at(0).level, tool.at(0).added, inspector.reflect(tool.at(0)).get('level')]).toEqual([-1, undefined, -1]);
});

test('two components of one process each query in the version that they import', async () => {
  const classes = ({ PumpBase }) => new Map([['v.Pump', PumpBase]]);
  const { apis, kernel } = await startRig({ a: { classes: classes(theirs) }, b: { classes: classes(ours) } });
  apis.a.bus('a.b').add(new theirs.PumpBase('p', { level: 999 }));
  await kernel.step();
  const lists = [apis.a.query('SELECT v.Pump FROM a.b'), apis.b.query("SELECT v.Pump FROM a.b WHERE mode != 'on'")];
  await kernel.step();
  expect(lists.map((list) => list.at(0).level)).toEqual([999, 255]);
});

test.each([
  ['struct Pump { a : u8 }', 'v.Pump is a class for its publisher, and a struct here'],
  ['class Point {} class Pump {}', 'v.Point is a struct for its publisher, and a class here'],
])('with %s, those objects are left out and nothing else', async (stl, reason) => {
  const { api, apis, pump, step, lines } = await setUp({ own: model(`package v; ${stl}`) });
  const list = api.query('SELECT * FROM a.b');
  const heard = [];
  list.onAdded(({ name }) => heard.push(`+${name}`));
  list.onRemoved(({ name }) => heard.push(`-${name}`));
  const bus = apis.owner.bus('a.b');
  bus.add(new theirs.PlainBase('plain'));
  await step();
  pump.setNextLevel(1);
  pump.emitMoved(1, '');
  await step();
  bus.remove(pump);
  await step();
  expect([heard, list.length]).toEqual([['+plain'], 1]);
  expect(lines).toEqual([expect.stringContaining(`a.b.p is left out, with all others of its class: ${reason}`)]);
});

test('a WHERE on a property that the publisher lacks leaves its objects out, and the reader is told once', async () => {
  const { api, apis, step, lines } = await setUp();
  const list = api.select(ours.Pump, 'a.b', "added = 'none'");
  api.query("SELECT * FROM a.b WHERE added = 'x'");
  await step();
  for (const name of ['t1', 't2']) apis.owner.bus('a.b').add(new theirs.TurboBase(name));
  await step();
  expect(list.length).toBe(0);
  expect(lines).toEqual(
    ['Pump', 'Turbo'].map((name) =>
      expect.stringMatching(`reader.*test leaves out its objects of v.${name}, as the WHERE does not fit.*added`),
    ),
  );
});
