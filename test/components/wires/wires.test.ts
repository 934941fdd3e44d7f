import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { objectIn, systemIn } from '../../support/system.js';
import { steppedKernel } from '../../support/test-kernel.js';

const PANEL = {
  'panel/stl/panel.stl': `package panel;
quantity<f64, ft> Feet;
quantity<f64, m> Metres;
quantity<f64, deg> Degrees;
struct Point { x : Feet, y : Feet }
struct Spot { x : Metres, y : Metres }
variant Shape { Point, string }
class Panel
{
  var point  : Point           [writable];
  var spot   : Spot            [writable];
  var height : Metres          [writable];
  var angle  : Degrees         [writable];
  var steps  : u8              [writable];
  var list   : sequence<f64>   [writable];
  var maybe  : optional<Feet>  [writable];
  var shape  : Shape           [writable];
  var text   : string          [writable];
  var number : f64             [writable];
  var pause  : Duration        [writable];
  var pauses : sequence<Duration>;
  var calls  : sequence<string>;
  fn ring(count : u32, height : Feet);
  fn note(count : f32, height : Metres);
  fn poke();
  event rang(count : u32, height : Feet);
}`,
  'panel/src/index.ts': `import { PanelBase } from '../gen/panel.js';
export class PanelImpl extends PanelBase {
  ringImpl(count, height) { this.emitRang(count, height); }
  noteImpl(...args) { this.setNextCalls([...this.nextCalls, args.join()]); }
  pokeImpl() { this.noteImpl('poked'); }
  acceptAngle(angle) { return angle >= 0; }
}`,
};

const panels = (...objects) => [
  {
    name: 'sim',
    freqHz: 100,
    imports: ['panel'],
    objects: objects.map((own) => ({ class: 'panel.PanelImpl', bus: 'my.bus', ...own })),
  },
];

/** Wires the panel `a` to the panel `a.b`, whose name begins like the other's. */
async function wired(...pairs) {
  const connections = pairs.map(([from, to, more]) => ({ from: `my.bus.a.${from}`, to: `my.bus.a.b.${to}`, ...more }));
  const build = panels({ name: 'a', point: { x: 10, y: 20 } }, { name: 'a.b' });
  const kernel = await steppedKernel({ load: [{ name: 'wires', connections }], build }, PANEL);
  const [list, wires] = await Promise.all(['my.bus', 'local.wires'].map((bus) => kernel.query(`SELECT * FROM ${bus}`)));
  await kernel.step(4);
  return { kernel, a: list.get('a'), b: list.get('a.b'), wires };
}

test('values are sent on connecting and two cycles after a change, converted, scaled and limited', async () => {
  const { kernel, a, b, wires } = await wired(
    ['point.x', 'height'],
    ['point', 'spot'],
    ['point.y', 'steps', { gain: 0.5, offset: 0.7, min: 3, max: 40 }],
    ['point.x', 'list[2]'],
    ['point.y', 'list[0]', { name: 'last' }],
  );
  const shown = () => [b.height, b.spot.y, b.steps, b.list];
  expect(shown()).toEqual([expect.closeTo(3.048, 12), expect.closeTo(6.096, 12), 11, [20, 0, 10]]);
  void a.setNextPoint({ x: 0, y: 1000 });
  await kernel.step(2);
  expect([a.point.x, b.steps]).toEqual([0, 11]);
  await kernel.step();
  expect(shown()).toEqual([0, expect.closeTo(304.8, 9), 40, [1000, 0, 0]]);
  expect(wires.get('last')).toMatchObject({ state: 'connected', problem: '', count: 2n });
  expect(kernel.logs).toEqual([]);
});

test('events call methods and set properties, and an absent part sends nothing', async () => {
  const { kernel, a, b } = await wired(
    ['rang', 'note'],
    ['rang', 'poke'],
    ['rang.count', 'steps'],
    ['maybe', 'height', { offset: 1 }],
    ['shape.string', 'text'],
  );
  expect([b.calls, b.height]).toEqual([[], 0]);
  void [a.ring(1, 0), a.ring(300, 10), a.setNextMaybe(0), a.setNextShape({ type: 'string', value: 'hi' })];
  await kernel.step(3);
  expect([b.calls, b.steps, b.height, b.text]).toEqual([['1,0', 'poked', '300,3.048', 'poked'], 255, 1, 'hi']);
  void [a.setNextMaybe(null), a.setNextShape({ type: 'Point', value: { x: 1, y: 1 } })];
  await kernel.step(3);
  expect([b.height, b.text]).toEqual([1, 'hi']);
});

test('ends that do not fit are reported once, with both types', async () => {
  const mistakes = [
    [['point.x', 'angle'], 'panel.Feet (ft) does not fit panel.Degrees (deg)'],
    [['text', 'height'], 'string does not fit panel.Metres (m)'],
    [['point', 'height'], 'panel.Point does not fit'],
    [['point', 'spot', { gain: 2 }], 'with gain'],
    [['pauses', 'list'], 'sequence<Duration> does not fit sequence<f64>'],
    [['rang', 'steps'], '(u32, panel.Feet) does not fit (u8)'],
    [['point.z', 'height'], 'panel.Point has no part z'],
    [['hieght', 'height'], 'Did you mean "height"'],
    [['list', 'calls'], 'no writable property or method calls'],
  ];
  const { kernel, a, wires } = await wired(...mistakes.map(([pair]) => pair));
  await kernel.until(a.setNextPoint({ x: 1, y: 1 }));
  await kernel.step(3);
  const texts = mistakes.map(([, text]) => expect.stringContaining(text));
  expect([...wires].map(({ state, problem }) => [state, problem])).toEqual(texts.map((text) => ['incompatible', text]));
  expect([kernel.logs, kernel.logs.length]).toEqual([expect.arrayContaining(texts), texts.length]);
  const load = [
    {
      name: 'wires',
      connections: [
        { from: 'my.bus.a', to: 'x' },
        { from: 'a.b.c.d', to: 'a.b.c.d', min: 2, max: 1 },
      ],
    },
  ];
  await expect(steppedKernel({ load })).rejects.toThrow(
    /\[0\]: from: expected session.bus.object.member[^]*\[1\]: min/,
  );
});

test('a refused value shows in the state until one is taken', async () => {
  const { kernel, a, wires } = await wired(['angle', 'angle', { offset: -5 }]);
  expect(wires.at(0)).toMatchObject({ state: 'failed', problem: expect.stringContaining('did not accept') });
  void a.setNextAngle(6);
  await kernel.step(4);
  expect([wires.at(0).state, kernel.logs.length]).toEqual(['connected', 1]);
});

test.each([{}, { gain: 1 }])('a Duration meets a bare number in seconds, with %j', async (more) => {
  const { kernel, a, b } = await wired(['number', 'pause', more], ['pause', 'number', more]);
  void [a.setNextNumber(2.5), a.setNextPause(1_500_000_000n)];
  await kernel.step(3);
  expect([b.pause, b.number]).toEqual([2_500_000_000n, 1.5]);
});

test('NaN does not pass a limit', async () => {
  const { kernel, a, b, wires } = await wired(['number', 'number', { min: 0.5 }]);
  void a.setNextNumber(NaN);
  await kernel.step(3);
  expect([b.number, wires.at(0).state, wires.at(0).problem]).toEqual([0.5, 'failed', 'NaN is within no limits']);
});

test('numbers are read from JSON text and written into it, and the rest of it stays', async () => {
  const { kernel, a, b, wires } = await wired(
    ['text.arm[1].angle', 'number'],
    ['point.x', 'text.command.push[1]'],
    ['number', 'text.gain'],
  );
  expect(JSON.parse(b.text)).toEqual({ command: { push: [0, 10] }, gain: 0 });
  await kernel.until(b.setNextText('{"id": 9007199254740993, "low": -Infinity, "word": "NaN"}'));
  void [a.setNextText('{"arm": [NaN, {"angle": 0.25}]}'), a.setNextNumber(NaN)];
  await kernel.step(3);
  expect([b.number, b.text]).toEqual([
    0.25,
    '{"id":9007199254740993,"low":-Infinity,"word":"NaN","command":{"push":[0,10]},"gain":NaN}',
  ]);
  for (const [text, problem] of [
    ['{"arm": [0, {"angle": "wide"}]}', 'arm.1.angle: expected a number, got "wide"'],
    ['{arm', 'invalid JSON'],
  ]) {
    void a.setNextText(text);
    await kernel.step(3);
    expect([b.number, wires.at(0).state, wires.at(0).problem]).toEqual([
      0.25,
      'failed',
      expect.stringContaining(problem),
    ]);
  }
});

test('a wire from feet to metres across two processes resumes after either restarts', async () => {
  const system = systemIn(PANEL);
  const startSource = (x) => system.start({ build: panels({ name: 'a', point: { x } }) });
  const load = [{ name: 'wires', bus: 'my.wires', connections: [{ from: 'my.bus.a.point.x', to: 'my.bus.b.height' }] }];
  const startTarget = () => system.start({ load, build: panels({ name: 'b' }) });
  const [source, target] = [startSource(100), startTarget()];
  const client = await system.connect();
  const [list, wires] = [await client.query('SELECT * FROM my.bus'), await client.query('SELECT * FROM my.wires')];
  const height = () => list.get('b')?.height;
  await expect.poll(height).toBeCloseTo(30.48, 9);
  await source.stop('SIGKILL');
  await expect.poll(() => wires.at(0).state).toBe('waiting');
  startSource(200);
  await expect.poll(height).toBeCloseTo(60.96, 9);
  await target.stop('SIGKILL');
  await expect.poll(height).toBeUndefined();
  startTarget();
  await expect.poll(height).toBeCloseTo(60.96, 9);
  await (await objectIn(list, 'a')).setNextPoint({ x: 1, y: 0 });
  await expect.poll(height).toBeCloseTo(0.3048, 9);
});

test("the manual's wires work on the demo", async () => {
  const include = [join(tempFolder(filesOf('wires.md')), 'wires.yaml'), join(checkout, 'examples/demo.yaml')];
  const kernel = await steppedKernel({ include, build: [] }, {}, join(checkout, 'examples'));
  const sky = await kernel.query('SELECT * FROM demo.sky');
  await kernel.advance('20 s');
  expect([sky.get('alpha').targetAltitude, sky.get('bravo').targetAltitude]).toEqual([3400, expect.closeTo(257, -1)]);
});
