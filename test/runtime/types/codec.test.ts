import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ByteReader } from '../../../runtime/types/byte-reader.js';
import { ByteWriter } from '../../../runtime/types/byte-writer.js';
import { codecOf, decodeValue, encodeValue, writeValue } from '../../../runtime/types/codec.js';
import { fixedCodec } from '../../../runtime/types/fixed-codec.js';
import { fromJson } from '../../../runtime/types/from-json.js';
import { parseJson, stringifyJson } from '../../../runtime/types/json-text.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { plainCodec } from '../../../runtime/types/plain-codec.js';
import { specialise } from '../../../runtime/types/specialise.js';
import { toJson } from '../../../runtime/types/to-json.js';
import { randomTypedValue } from '../../support/random-types.js';

const link = (spec) => linkTypes([{ name: 'T', ...spec }]).get('T');
const ODD = [
  undefined,
  null,
  true,
  -0,
  -1,
  1.5,
  101,
  256,
  2 ** 32,
  3.402e38,
  1e300,
  NaN,
  5n,
  2n ** 64n,
  'a',
  [],
  [1],
  {},
];

/** The bytes or the refusal. The buffer starts dirty, so that padding which is not cleared shows. */
function outcome(codec, value) {
  const writer = new ByteWriter(2048);
  writer.bytes.fill(0xaa);
  try {
    writeValue(writer, codec, value, 'v');
    return writer.take();
  } catch (error) {
    if (error.code !== 'invalid-value') throw error;
    return error.message;
  }
}

function withOnePartReplaced(value, choice, odd) {
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || choice % 7 === 0) return odd;
  const key = keys[choice % keys.length];
  const part = withOnePartReplaced(value[key], choice >> 3, odd);
  return 'length' in value ? Array.from(value).with(Number(key), part) : { ...value, [key]: part };
}

function forbidGeneratedCode() {
  vi.stubGlobal(
    'Function',
    new Proxy(Function, {
      construct() {
        throw new EvalError('Code generation from strings disallowed for this context');
      },
    }),
  );
}

afterEach(() => vi.unstubAllGlobals());

describe.each([
  ['allowed', true],
  ['forbidden', false],
])('where generated code is %s', (_, allowed) => {
  test('the codec reads, writes and refuses as the plain one does', () => {
    if (!allowed) forbidGeneratedCode();
    const writesItself = fixedCodec(link({ kind: 'optional', element: 'u8' })).write(
      new DataView(new ArrayBuffer(2)),
      0,
      1,
    );
    expect(writesItself).toBe(allowed);
    fc.assert(
      fc.property(randomTypedValue, fc.nat(), ({ type, value }, choice) => {
        for (const one of [value, ...ODD.map((odd) => withOnePartReplaced(value, choice, odd))]) {
          const bytes = outcome(plainCodec(type), one);
          deepStrictEqual(outcome(codecOf(type), one), bytes);
          if (typeof bytes === 'string') continue;
          deepStrictEqual(decodeValue(type, bytes), plainCodec(type).read(new ByteReader(bytes)));
        }
        deepStrictEqual(decodeValue(type, encodeValue(type, value)), value);
      }),
      { seed: 2, numRuns: 250 },
    );
  });

  test('a specialised closure works', () => {
    if (!allowed) forbidGeneratedCode();
    expect(specialise((step) => (value) => value + step, 2)(3)).toBe(5);
  });
});

test.each([
  ['u64', 2 ** 64, 'ffffffffffffffff'],
  ['i64', 2 ** 63, 'ffffffffffffff7f'],
  ['i64', -(2 ** 63), '0000000000000080'],
])('a quantity in %s can be written back at %d, and not beyond', (storage, extreme, hex) => {
  const type = link({ kind: 'quantity', storage });
  expect(decodeValue(type, Buffer.from(hex, 'hex'))).toBe(extreme);
  expect(Buffer.from(encodeValue(type, extreme)).toString('hex')).toBe(hex);
  expect(fromJson(type, parseJson(stringifyJson(toJson(type, extreme))))).toBe(extreme);
  expect(() => encodeValue(type, extreme * (1 + Number.EPSILON))).toThrow(`expected T (${storage})`);
});

test('every NaN has the same bytes', () => {
  const [other] = new Float64Array(BigUint64Array.of(0xfff8000000000001n).buffer);
  for (const element of ['f32', 'f64']) {
    const type = link({ kind: 'optional', element });
    expect(encodeValue(type, other)).toEqual(encodeValue(type, NaN));
    expect(decodeValue(type, encodeValue(type, other))).toBeNaN();
  }
});

test('a variant with more than 256 alternatives keeps them apart', () => {
  const alternatives = Array.from({ length: 300 }, (_, index) => ({ name: `a${index}`, type: 'u8' }));
  const type = link({ kind: 'variant', alternatives });
  expect([...encodeValue(type, { type: 'a299', value: 7 })]).toEqual([43, 1, 7]);
  expect(decodeValue(type, Uint8Array.of(43, 1, 7))).toEqual({ type: 'a299', value: 7 });
});

test('names that look like code stay names', () => {
  const names = ['"]; throw 1; //', '${x}', '*/', '\n', '__proto__'];
  const type = link({ kind: 'struct', fields: names.map((name) => ({ name, type: 'u8' })) });
  const value = Object.fromEntries(names.map((name, index) => [name, index]));
  deepStrictEqual(decodeValue(type, encodeValue(type, value)), value);
  deepStrictEqual(fromJson(type, parseJson(stringifyJson(toJson(type, value)))), value);
});

test('a value of a type that contains itself survives both forms', () => {
  const type = link({ kind: 'struct', fields: [{ name: 'children', type: { kind: 'sequence', element: 'T' } }] });
  let value = { children: [] };
  for (let level = 2; level < 64; level += 2) value = { children: [value, { children: [] }] };
  expect(decodeValue(type, encodeValue(type, value))).toEqual(value);
  expect(fromJson(type, parseJson(stringifyJson(toJson(type, value))))).toEqual(value);
  for (const enter of [encodeValue, fromJson]) expect(() => enter(type, { children: [value] })).toThrow('64 levels');
});
