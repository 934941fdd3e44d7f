import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFilter } from '../../../runtime/query/compile.js';
import { likeMatcher } from '../../../runtime/query/like.js';
import { parseQuery } from '../../../runtime/query/parse.js';
import { layoutOf } from '../../../runtime/types/layout.js';
import { onHeld, queryOf, Track, trackRow } from './rows.js';

// Each generated term is its text and its meaning over plain values: bigint, number, or null for no value.
const term = (text, value) => ({ text, value });
const lift = (apply) => (a, b) => (a === null || b === null ? null : apply(a, b));
const alike = (apply) => lift((a, b) => (typeof a === typeof b ? apply(a, b) : apply(Number(a), Number(b))));
const ARITHMETIC = {
  '+': alike((a, b) => a + b),
  '-': alike((a, b) => a - b),
  '*': alike((a, b) => a * b),
  '/': alike((a, b) => (Number(b) === 0 ? null : a / b)),
};
const COMPARISONS = {
  '=': (a, b) => a <= b && a >= b,
  '!=': (a, b) => !(a <= b && a >= b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const holds = (sign, a, b) => lift(COMPARISONS[sign])(a, b) ?? false;

const small = fc.integer({ min: -3, max: 3 });
const wide = fc.tuple(fc.constantFrom(0n, 2n ** 32n, 2n ** 53n, 2n ** 62n), small).map(([a, b]) => a + BigInt(b));
const states = fc.record({
  count: fc.oneof(small, fc.integer()),
  total: wide.map((value) => (value < 0n ? 2n ** 64n + value : value)),
  delta: wide.map((value) => -value),
  ratio: fc.oneof(small, fc.double()),
  active: fc.boolean(),
  target: fc.option(small, { freq: 2 }),
  shape: fc.oneof(
    fc.record({ type: fc.constant('Circle'), value: fc.record({ radius: small }) }),
    fc.record({ type: fc.constantFrom('Crate', 'Pallet'), value: fc.record({ depth: fc.nat(3), width: small }) }),
  ),
});

const leaves = fc.oneof(
  small.map((n) => term(`${n}`, () => BigInt(n))),
  small.map((n) => term(`${n + 0.5}`, () => n + 0.5)),
  fc.constantFrom(
    ...['count', 'total', 'delta', 'target'].map((name) =>
      term(name, (s) => (s[name] === null ? null : BigInt(s[name]))),
    ),
    term('(9007199254740992 + 1)', () => 2n ** 53n + 1n),
    term('ratio', (s) => s.ratio),
    term('shape.Circle.radius', ({ shape }) => shape.value.radius ?? null),
    term('shape.Box.width', ({ shape }) => (shape.type === 'Circle' ? null : BigInt(shape.value.width))),
    term('shape.Crate.depth', ({ shape }) => (shape.type === 'Crate' ? BigInt(shape.value.depth) : null)),
  ),
);

const unary = (name, apply) => (a) => term(`${name}(${a.text})`, (s) => lift(apply)(a.value(s), 0));

function numbers(depth) {
  if (depth === 0) return leaves;
  const inner = numbers(depth - 1);
  return fc.oneof(
    leaves,
    inner.map(unary('-', (a) => -a)),
    inner.map(unary('ABS', (a) => (a < 0 ? -a : a))),
    fc
      .tuple(inner, fc.constantFrom(...Object.keys(ARITHMETIC)), inner)
      .map(([a, sign, b]) => term(`(${a.text} ${sign} ${b.text})`, (s) => ARITHMETIC[sign](a.value(s), b.value(s)))),
  );
}

function conditions(depth) {
  const n = numbers(3);
  const three = (text, value) =>
    fc.tuple(n, n, n).map((all) => term(text(...all.map((a) => a.text)), (s) => value(...all.map((a) => a.value(s)))));
  const simple = fc.oneof(
    fc.constant(term('active', (s) => s.active)),
    n.map((a) => term(`${a.text} IS NULL`, (s) => a.value(s) === null)),
    ...Object.keys(COMPARISONS).map((sign) =>
      three(
        (a, b) => `${a} ${sign} ${b}`,
        (a, b) => holds(sign, a, b),
      ),
    ),
    three(
      (a, b, c) => `${a} BETWEEN ${b} AND ${c}`,
      (a, b, c) => holds('>=', a, b) && holds('<=', a, c),
    ),
    three(
      (a, b, c) => `${a} NOT BETWEEN ${b} AND ${c}`,
      (a, b, c) => holds('<', a, b) || holds('>', a, c),
    ),
    three(
      (a, b, c) => `${a} IN (${b}, ${c})`,
      (a, b, c) => holds('=', a, b) || holds('=', a, c),
    ),
    three(
      (a, b, c) => `${a} NOT IN (${b}, ${c})`,
      (a, b, c) => holds('!=', a, b) && holds('!=', a, c),
    ),
  );
  if (depth === 0) return simple;
  const inner = conditions(depth - 1);
  return fc.oneof(
    simple,
    inner.map((a) => term(`NOT ${a.text}`, (s) => !a.value(s))),
    fc.tuple(inner, inner).map(([a, b]) => term(`(${a.text} AND ${b.text})`, (s) => a.value(s) && b.value(s))),
    fc.tuple(inner, inner).map(([a, b]) => term(`(${a.text} OR ${b.text})`, (s) => a.value(s) || b.value(s))),
  );
}

test('filters agree with a plain evaluator: in the row, on held values, and by way of the key', () => {
  const property = fc.property(conditions(2), fc.array(states, { minLength: 4, maxLength: 4 }), (condition, all) => {
    const query = queryOf(condition.text);
    const rows = all.map((state) => trackRow(state));
    for (const form of [query, parseQuery(query.key), queryOf(onHeld(condition.text))]) {
      expect(rows.map(compileFilter(form, layoutOf(Track)).test), form.text).toEqual(all.map(condition.value));
    }
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
}, 60_000);

test('LIKE agrees with a regular expression', () => {
  const texts = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  const property = fc.property(texts('a', '😀', '%', '_'), texts('a', '😀', '%'), (pattern, text) => {
    const expression = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'u');
    expect(likeMatcher(pattern)(text)).toBe(expression.test(text));
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});
