import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeValue, encodeValue } from '../../../runtime/types/codec.js';
import { conversionOf, converterInto, isUnchanged } from '../../../runtime/types/convert.js';
import { defaultValue } from '../../../runtime/types/default-value.js';
import { isClass } from '../../../runtime/types/descriptors.js';
import { differencesOf } from '../../../runtime/types/differences.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { Mismatch } from '../../../runtime/types/mismatch.js';
import { PRIMITIVES } from '../../../runtime/types/primitives.js';
import { toSpecs } from '../../../runtime/types/to-specs.js';
import { randomSpecs, randomType, randomTypedValue, randomValue } from '../../support/random-types.js';
import { model } from '../../support/rig.js';

const { $types } = model(`package t;
  quantity<f64, m> Metres;  quantity<f64, km> Km;  quantity<u16, km> WholeKm;  quantity<i32, m> WholeMetres;
  quantity<f32, m> Near [min: -1.0, max: 0.1];  quantity<f64, s> Seconds;  quantity<i64, m> Far;
  enum Old : u8 { red, green }  enum New : u32 { blue, green, red }
  struct A { x : u8, gone : bool }  struct B { fresh : u8 = 7, x : f32 }
  struct Lit { colour : Old = green, n : u8 }  struct NewLit { colour : New, n : u8 }
  variant V { A, u8 }  variant Moved { u8, string, A }  variant Renamed { Other : B, u8 }
  optional<u8> MaybeByte;  optional<i32> MaybeInt;
  sequence<u8> Bytes;  sequence<u8, 2> TwoBytes;  sequence<i32> Ints;  array<f32, 3> Three;
  struct Tree { n : i32, children : sequence<Tree> }  struct SmallTree { children : sequence<SmallTree>, n : u8 }`);
const typeOf = (name) => PRIMITIVES[name] ?? $types.get(`t.${name}`);
const read = (from, to, value, strict = false) => converterInto(from, { name: 'it', type: to })(value, strict);
const kindsOf = (from, to) => [...new Set(differencesOf(from, to).map(({ kind }) => kind))].join();
const stored = (type, value) => decodeValue(type, encodeValue(type, value));
const bytes = (...items) => Uint8Array.from(items);

test.each([
  ['u8', 200, 'i64', 200n, ''],
  ['i32', -5, 'u8', 0, 'lossy'],
  ['u64', 2n ** 64n - 1n, 'i64', 2n ** 63n - 1n, 'lossy'],
  ['i64', 9007199254740993n, 'u64', 9007199254740993n, 'lossy'],
  ['i64', 9007199254740993n, 'f64', 9007199254740992, 'lossy'],
  ['i64', 5n, 'Far', 5, 'lossy'],
  ['u32', 16777217, 'f32', 16777216, 'lossy'],
  ['u16', 65535, 'f32', 65535, ''],
  ['f64', -2.5, 'i16', -3, 'lossy'],
  ['f64', -0.2, 'i16', 0, 'lossy'],
  ['f64', Infinity, 'u64', 2n ** 64n - 1n, 'lossy'],
  ['f64', NaN, 'u8', 0, 'lossy'],
  ['f64', 1e300, 'f32', 3.4028234663852886e38, 'lossy'],
  ['f32', -Infinity, 'f64', -Infinity, ''],
  ['Km', 1.1, 'Metres', 1100, ''],
  ['WholeMetres', 1500, 'WholeKm', 2, 'lossy'],
  ['WholeKm', 3, 'WholeMetres', 3000, ''],
  ['Km', 1, 'Near', Math.fround(0.1), 'lossy'],
  ['Km', 2, 'f64', 2, ''],
  ['Seconds', 1.5, 'Duration', 1_500_000_000n, 'lossy'],
  ['Seconds', 1, 'Metres', 0, 'impossible'],
  ['Duration', 1n, 'TimeStamp', 0n, 'impossible'],
  ['bool', true, 'u8', 0, 'impossible'],
  ['Old', 'red', 'New', 'red', ''],
  ['New', 'blue', 'Old', 'red', 'lossy'],
  ['NewLit', { colour: 'blue', n: 1 }, 'Lit', { colour: 'green', n: 1 }, 'lossy'],
  ['A', { x: 1, gone: true }, 'B', { fresh: 7, x: 1 }, 'missing'],
  ['V', { type: 'u8', value: 1 }, 'Moved', { type: 'u8', value: 1 }, ''],
  ['Moved', { type: 'string', value: '5' }, 'V', { type: 'A', value: { x: 0, gone: false } }, 'lossy'],
  ['V', { type: 'A', value: { x: 1 } }, 'Renamed', { type: 'Other', value: { fresh: 7, x: 1 } }, 'missing'],
  ['u8', 3, 'MaybeInt', 3, ''],
  ['MaybeByte', null, 'i32', 0, 'lossy'],
  ['MaybeByte', null, 'MaybeInt', null, ''],
  ['MaybeInt', 300, 'MaybeByte', 255, 'lossy'],
  ['A', { x: 1, gone: true }, 'MaybeInt', null, 'impossible'],
  ['Bytes', bytes(1, 2, 3), 'TwoBytes', bytes(1, 2), 'lossy'],
  ['Ints', [-1, 300], 'Bytes', bytes(0, 255), 'lossy'],
  ['Bytes', bytes(4), 'Three', [4, 0, 0], 'lossy'],
  ['TwoBytes', bytes(4), 'Ints', [4], ''],
  ['A', { x: 1, gone: true }, 'string', '{"x":1,"gone":true}', ''],
  ['Old', 'green', 'string', 'green', ''],
  ['string', '"green"', 'Old', 'green', 'lossy'],
  ['string', '{"x": 2, "extra": 1}', 'B', { fresh: 7, x: 2 }, 'lossy'],
  ['string', '3 km', 'Metres', 3000, 'lossy'],
  ['string', '{', 'B', { fresh: 7, x: 0 }, 'lossy'],
  [
    'Tree',
    { n: 1, children: [{ n: -1, children: [] }] },
    'SmallTree',
    { n: 1, children: [{ n: 0, children: [] }] },
    'lossy',
  ],
])('%s %o is read as %s %o', (from, value, to, result, kinds) => {
  expect(read(typeOf(from), typeOf(to), value)).toStrictEqual(result);
  expect(kindsOf(typeOf(from), typeOf(to))).toBe(kinds);
});

const RUNS = { seed: 5, numRuns: 250 };

test('any value becomes a valid value of any type, and a strict conversion gives the same or refuses', () => {
  fc.assert(
    fc.property(randomTypedValue, randomType, ({ type, value }, to) => {
      const converted = read(type, to, stored(type, value));
      expect(stored(to, converted)).toEqual(converted);
      let strictly;
      try {
        strictly = read(type, to, stored(type, value), true);
      } catch (error) {
        expect(error).toBeInstanceOf(Mismatch);
        expect(differencesOf(type, to)).not.toEqual([]);
        return;
      }
      expect(strictly).toEqual(converted);
    }),
    RUNS,
  );
});

test('a number for which no loss is listed comes back as it was', () => {
  const numbers = [...Object.values(PRIMITIVES), ...['WholeKm', 'WholeMetres', 'Near', 'Far'].map(typeOf)];
  const lossless = numbers.flatMap((from) => numbers.filter((to) => !kindsOf(from, to)).map((to) => [from, to]));
  expect(lossless.length).toBeGreaterThan(4 * numbers.length);
  for (const [from, to] of lossless) {
    const comesBack = (value) =>
      void expect(read(to, from, read(from, to, value)), `${from.name}, ${to.name}`).toBe(value);
    fc.assert(fc.property(randomValue(from), comesBack), { ...RUNS, numRuns: 25 });
  }
});

test('renaming types and reordering their members changes no value, and an equal type needs no conversion', () => {
  fc.assert(
    fc.property(randomTypedValue, ({ type, value }) => {
      fc.pre(type.kind !== 'primitive');
      const text = JSON.stringify(toSpecs([type]));
      expect(isUnchanged(type, linkTypes(JSON.parse(text)).get(type.name))).toBe(true);
      const reordered = JSON.parse(text.replaceAll('random.', 'other.'), (_, part) =>
        Array.isArray(part) ? part.toReversed() : part,
      );
      const other = linkTypes(reordered).get(type.name.replace('random.', 'other.'));
      expect(read(type, other, stored(type, value), true)).toEqual(stored(type, value));
      expect(differencesOf(type, other)).toEqual([]);
      expect(conversionOf(type, other)).toBe(conversionOf(type, other));
    }),
    RUNS,
  );
});

test('any value comes back from its text', () => {
  fc.assert(
    fc.property(randomTypedValue, ({ type, value }) => {
      fc.pre(value !== null);
      const text = read(type, PRIMITIVES.string, stored(type, value));
      expect(read(PRIMITIVES.string, type, text, true)).toEqual(stored(type, value));
    }),
    RUNS,
  );
});

test('types that contain each other in any way are compared and converted', () => {
  const linked = randomSpecs.map((specs) => {
    try {
      const types = linkTypes(specs);
      for (const type of types.values()) if (!isClass(type)) defaultValue(type);
      return types;
    } catch {
      return undefined; // A type with no finite value, which the compiler refuses.
    }
  });
  const models = linked.filter(Boolean);
  fc.assert(
    fc.property(models, models, (a, b) => {
      const [from, to] = [a.get('random.T0'), b.get('random.T0')];
      const converted = read(from, to, defaultValue(from));
      expect(stored(to, converted)).toEqual(converted);
      const paths = differencesOf(a.get('random.Child'), b.get('random.Child')).map(({ path }) => path);
      for (const { name } of b.get('random.Child').methods) {
        if (!a.get('random.Child').methods.some((method) => method.name === name)) expect(paths).toContain(`.${name}`);
      }
    }),
    { ...RUNS, numRuns: 60 },
  );
});
