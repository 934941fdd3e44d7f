import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codecOf, decodeValue } from '../../../runtime/types/codec.js';
import { defaultValue } from '../../../runtime/types/default-value.js';
import { isClass } from '../../../runtime/types/descriptors.js';
import { SenError } from '../../../runtime/types/errors.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { memberNames } from '../../../runtime/types/member-names.js';
import { readSpecs } from '../../../runtime/types/read-specs.js';
import { sameStructure, structureOf, toSpecs } from '../../../runtime/types/to-specs.js';
import { randomSpecs, randomType } from '../../support/random-types.js';

const sent = (specs) => JSON.parse(JSON.stringify(specs));
const learn = (json, known?) => linkTypes(readSpecs(json), (name) => known?.get(name));
const struct = (name, ...types) => ({
  kind: 'struct',
  name,
  fields: types.map((type, index) => ({ name: `f${index}`, type })),
});
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const chain = (length, end = 'u8') => times(length, (i) => struct(`T${i}`, i + 1 < length ? `T${i + 1}` : end));
const nest = (levels, wrap, inner) => times(levels, () => 0).reduce(wrap, inner);
const refusal = (text, code = 'invalid-type') =>
  expect.objectContaining({ name: 'SenError', code, message: expect.stringContaining(text) });

test('value types of every kind arrive as they were sent', () =>
  fc.assert(
    fc.property(randomType, (type) => {
      fc.pre(type.kind !== 'primitive');
      deepStrictEqual(learn(sent(toSpecs([type]))).get(type.name), type);
    }),
    { seed: 1, numRuns: 200 },
  ));

test('classes and types that contain each other arrive as they were sent', () =>
  fc.assert(
    fc.property(randomSpecs, (specs) => {
      const types = linkTypes(specs);
      const again = toSpecs(learn(sent(toSpecs(types.values()))).values());
      expect(again).toEqual(specs.map((spec) => (isClass(spec) ? { interfaces: [], ...spec } : spec)));
    }),
    { seed: 1, numRuns: 60 },
  ));

test('damaged specs are refused, or give types that can be used', () => {
  const places = (json) =>
    Object.entries(json).flatMap(([key, part]) => [[json, key], ...(typeof part === 'object' ? places(part) : [])]);
  const junk = fc.constantFrom(
    undefined,
    null,
    0,
    -1,
    0.5,
    2 ** 40,
    '',
    'u8',
    'alias',
    'random.T0',
    'random.Child',
    [],
    {},
  );
  const specs = fc.oneof(
    randomSpecs,
    randomType.filter(({ kind }) => kind !== 'primitive').map((type) => toSpecs([type])),
  );
  const outcomes = new Set();
  fc.assert(
    fc.property(specs, fc.array(fc.tuple(fc.nat(), junk), { minLength: 5 }), fc.uint8Array(), (specs, edits, bytes) => {
      for (const [at, value] of edits) {
        const json = sent(specs);
        const all = places(json);
        Reflect.set(...all[at % all.length], value);
        try {
          for (const type of learn(json).values()) {
            structureOf(type);
            if (isClass(type)) memberNames(type);
            else codecOf(type);
          }
          outcomes.add('linked');
          for (const type of learn(json).values()) if (!isClass(type)) decodeValue(type, bytes);
        } catch (error) {
          if (!(error instanceof SenError)) throw error;
          outcomes.add(error.code);
        }
      }
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(outcomes).toEqual(new Set(['linked', 'invalid-type', 'protocol']));
});

const wide = struct('Wide', ...times(2000, () => 'u8'));
// Seen from T0, the tree is ten levels high. From a leaf, a walk can pass through all of it.
const tangle = times(1000, (i) =>
  struct(`T${i}`, ...[2 * i + 1, 2 * i + 2, (i - 1) >> 1].filter((to) => to >= 0 && to < 1000).map((to) => `T${to}`)),
);

test.each([
  ['no list', {}, 'types: expected a list'],
  ['an unknown kind', [{ kind: 'constructor', name: 'A' }], 'types[0].kind: expected one of'],
  ['a field with no type', [struct('A', 'u8', undefined)], 'types[0].fields[1].type: expected an object'],
  ['a type twice', [struct('A'), struct('A')], '"A" only once'],
  ['a field twice', [{ ...wide, fields: [wide.fields[0], wide.fields[0]] }], '"f0" only once'],
  ['a built-in name', [struct('u8')], 'built-in'],
  ['an unknown type', [struct('A', '\x1b[2J')], 'A uses the unknown type \\u001b[2J'],
  ['a class as a value', [struct('A', 'C'), { kind: 'class', name: 'C' }], 'as a value'],
  ['an unknown access', [{ kind: 'class', name: 'C', properties: [{ name: 'a', type: 'u8', access: 1 }] }], '.access'],
  ['its own parent', [{ ...struct('A'), parent: 'A' }], 'derived from itself'],
  ['its own alias', [{ kind: 'alias', name: 'A', target: 'A' }], 'derived from itself'],
  ['an array of nothing', [{ kind: 'array', name: 'A', element: 'string', length: 0 }], 'length: expected'],
  ['a tag past 16 bits', [{ kind: 'variant', name: 'A', alternatives: Array(65537) }], 'at most 65536'],
  [
    'a deep inline type',
    [
      struct(
        'A',
        nest(2e4, (element) => ({ kind: 'optional', element }), 'u8'),
      ),
    ],
    '64 levels',
  ],
  [
    'a deep default',
    [{ ...wide, fields: [{ name: 'a', type: 'u8', default: nest(2e4, (x) => [x], 0) }] }],
    '64 levels',
  ],
  ['a long chain', chain(5000), 'more than 512 types'],
  ['a long chain, last first', chain(5000).reverse(), 'more than 512 types'],
  ['a long circle', chain(5000, 'T0'), 'more than 512 types'],
  ['a tangle', tangle, 'more than 512 types'],
  [
    'a long line of heirs',
    times(600, (i) => ({ kind: 'class', name: `C${i}`, parent: i ? `C${i - 1}` : undefined })),
    '512',
  ],
  ['many heirs of many fields', [wide, ...times(600, (i) => ({ ...struct(`H${i}`), parent: 'Wide' }))], 'inherited'],
])('%s is refused', (_, json, message) => expect(() => learn(json)).toThrow(refusal(message)));

test('a chain counts the types that came earlier', () => {
  const known = learn(chain(511));
  expect(codecOf(known.get('T0'))).toHaveProperty('read');
  expect(() => learn([struct('More', 'T0')], known)).toThrow(refusal('More leads through more than 512'));
});

test('unknown keys never reach a codec', () => {
  const variant = { kind: 'variant', name: 'V', alternatives: [{ name: 'a', type: 'u8' }], storage: 'u8' };
  const type = learn([struct('A', 'V'), variant]).get('A');
  expect(decodeValue(type, Uint8Array.of(0, 7))).toEqual({ f0: { type: 'a', value: 7 } });
});

test('a default that would fill the memory is refused', () => {
  const array = (element, length) => ({ kind: 'array', element, length });
  for (const huge of [array('u8', 2 ** 50), array(array('u8', 2 ** 24), 1000)]) {
    expect(() => defaultValue(learn([struct('A', huge)]).get('A'))).toThrow(refusal('of A.f0', 'limit-exceeded'));
  }
});

const withField = (field) => linkTypes([{ ...struct('A'), fields: [{ name: 'a', type: 'bool', ...field }] }]).get('A');

test('every part of a default tells types apart', () => {
  const defaults = [
    undefined,
    null,
    false,
    [],
    [false],
    [[]],
    [null],
    {},
    { a: false },
    { a: [] },
    { doc: 1 },
    { doc: 2 },
  ];
  expect(new Set(defaults.map((one) => structureOf(withField({ default: one })))).size).toBe(defaults.length);
});

test('documentation and the order of keys do not', () =>
  expect(sameStructure(withField({ doc: 'A.', default: { x: 1, y: 2 } }), withField({ default: { y: 2, x: 1 } }))).toBe(
    true,
  ));
