import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../../runtime/types/byte-writer.js';
import { decodeValue, encodeValue } from '../../../runtime/types/codec.js';
import { defaultValue } from '../../../runtime/types/default-value.js';
import { fromJson } from '../../../runtime/types/from-json.js';
import { parseJson, stringifyJson } from '../../../runtime/types/json-text.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { memberNames } from '../../../runtime/types/member-names.js';
import { plainCodec } from '../../../runtime/types/plain-codec.js';
import { PRIMITIVES } from '../../../runtime/types/primitives.js';
import { printable } from '../../../runtime/types/printable.js';
import { formatDuration, parseDuration } from '../../../runtime/types/time-text.js';
import { toJson } from '../../../runtime/types/to-json.js';
import { sameStructure, toSpecs } from '../../../runtime/types/to-specs.js';
import { allUnits, findUnit } from '../../../runtime/types/units.js';
import { randomTypedValue } from '../../support/random-types.js';

const fields = (all) => Object.entries(all).map(([name, type]) => ({ name, type }));
const linked = linkTypes([
  { kind: 'quantity', name: 'Meters', storage: 'f64', unit: 'm', min: 1 },
  { kind: 'quantity', name: 'Celsius', storage: 'f64', unit: 'degC' },
  { kind: 'array', name: 'Three', element: 'f32', length: 3 },
  { kind: 'struct', name: 'Point', fields: fields({ east: 'f64', label: { kind: 'optional', element: 'string' } }) },
  { kind: 'variant', name: 'Tree', alternatives: fields({ Branch: 'Tree', Leaf: 'Meters' }) },
  { kind: 'class', name: 'Parent', properties: fields({ then: 'u8', x: 'u8', nextX: 'u8' }) },
  { kind: 'class', name: 'Child', parent: 'Parent' },
]);
const types = { ...PRIMITIVES, ...Object.fromEntries(linked) };
const always = (check) => () => fc.assert(fc.property(randomTypedValue, fc.nat(), check), { seed: 1, numRuns: 400 });

test(
  'values survive JSON text',
  always(({ type, value }) => deepStrictEqual(fromJson(type, parseJson(stringifyJson(toJson(type, value)))), value)),
);

test(
  'values and defaults survive the binary form',
  always(({ type, value }) => {
    for (const one of [value, defaultValue(type)]) deepStrictEqual(decodeValue(type, encodeValue(type, one)), one);
  }),
);

test(
  'the generated codec writes what the plain one does',
  always(({ type, value }) => {
    const writer = new ByteWriter();
    plainCodec(type).write(writer, value);
    deepStrictEqual(encodeValue(type, value), writer.take());
  }),
);

test(
  'cut bytes are refused, and changed ones decode or are refused',
  always(({ type, value }, n) => {
    const bytes = encodeValue(type, value);
    expect(() => decodeValue(type, bytes.subarray(0, n % bytes.length))).toThrow(/^byte \d+: /);
    bytes[n % bytes.length] ^= 1 + (n % 255);
    try {
      decodeValue(type, bytes);
    } catch (error) {
      expect(error.code).toBe('protocol');
    }
  }),
);

test(
  'a type links again from its specs',
  always(({ type }) => sameStructure(type, linkTypes(toSpecs([type])).get(type.name) ?? PRIMITIVES[type.name])),
);

test.each([
  ['u64', parseJson('18446744073709551615'), '18446744073709551615'],
  ['f32', '0.1', 0.1],
  ['Duration', '1.5 min', '90000000000'],
  ['TimeStamp', '2026-01-31 23:59:59 000123', '2026-01-31T23:59:59.000123000Z'],
  ['TimeStamp', '1970-01-01T00:59:59.999999999+01:00', '1969-12-31T23:59:59.999999999Z'],
  ['Meters', '1.1 km', 1100],
  ['Meters', '20 feet', 6.096],
  ['Celsius', '212 degF', 100],
  ['Celsius', '300 kelvin', 26.85],
  ['Point', { east: '2' }, { east: 2, label: null }],
  ['Tree', { type: 'Meters', value: 3 }, { type: 'Leaf', value: 3 }],
])('%s reads %s', (name, input, json) => expect(toJson(types[name], fromJson(types[name], input))).toEqual(json));

test.each([
  ['Point', { east: 'a' }, 'p.east: expected f64, got "a"'],
  ['Point', {}, 'p.east: expected f64, got nothing'],
  ['Three', [1, 2, 3, 4, 5, 6], 'p: expected 3 items, got 6 items'],
  ['Three', [1, 1e300, 3], 'p[1]: expected f32'],
  ['Meters', 0, 'at least 1'],
  ['u64', 2 ** 53, 'p: expected u64'],
  ['TimeStamp', '2026-02-30T00:00:00Z', 'p: expected TimeStamp'],
])('%s refuses %j in both forms', (name, input, message) => {
  expect(() => fromJson(types[name], input, { place: 'p' })).toThrow(message);
  expect(() => encodeValue(types[name], input, 'p')).toThrow(message);
});

test('every problem is reported', () => {
  const problems = [];
  fromJson(types.Point, { eats: 1, label: [] }, { fillDefaults: true, report: (one) => problems.push(one) });
  expect(problems).toMatchObject([
    { path: ['eats'], severity: 'warning', atKey: true, message: 'Point has no field "eats". Did you mean "east"?' },
    { path: ['label'], severity: 'error' },
  ]);
});

test('recursion ends', () => {
  const circle = { type: 'Branch', value: {} };
  circle.value = circle;
  expect(defaultValue(types.Tree)).toEqual({ type: 'Leaf', value: 1 });
  expect(() => fromJson(types.Tree, circle)).toThrow('64 levels');
  expect(() => encodeValue(types.Tree, circle)).toThrow('64 levels');
  expect(() => parseJson('['.repeat(1e5))).toThrow('64 levels');
});

test.each([127, 128, 255, 256, 65535, 65536])('a string of %i bytes survives', (size) =>
  expect(decodeValue(types.string, encodeValue(types.string, 'x'.repeat(size)))).toBe('x'.repeat(size)),
);

test('each unit is found by abbreviation and by name', () => {
  for (const unit of allUnits()) expect([findUnit(unit.abbreviation), findUnit(unit.name)]).toEqual([unit, unit]);
});

test('durations read back exactly', () =>
  fc.assert(
    fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), (ns) => parseDuration(formatDuration(ns)) === ns),
    { seed: 1 },
  ));

test('control characters are escaped', () => expect(printable('\x1b[2J\n😀')).toBe('\\u001b[2J\\n😀'));

test('a subclass inherits members, and clashing names get a $', () =>
  expect(memberNames(types.Child).properties).toMatchObject([{ get: 'then$' }, { next: 'nextX$' }, { get: 'nextX' }]));

test('an optional of itself is refused before the stack runs out', () => {
  const type = linkTypes([{ kind: 'optional', name: 'Loop', element: 'Loop' }]).get('Loop');
  expect(() => decodeValue(type, new Uint8Array(1e5).fill(1))).toThrow('64 levels');
  expect(() => encodeValue(type, 1)).toThrow('64 levels');
  expect(() => fromJson(type, 1)).toThrow('expected null');
});
