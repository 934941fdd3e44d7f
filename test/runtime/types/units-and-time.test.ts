import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDuration, formatTimeStamp, parseDuration, parseTimeStamp } from '../../../runtime/types/time-text.js';
import { allUnits, convertUnit, findUnit, parseMeasure } from '../../../runtime/types/units.js';

const PREFIXES = { f: -15, p: -12, n: -9, u: -6, m: -3, c: -2, d: -1, da: 1, h: 2, k: 3, M: 6, G: 9, T: 12, P: 15 };
const PREFIXED = 'm s rad k g rad_per_s g_per_cm3 pa m_sq nw'.split(' ');
const PLAIN = `hz m_per_s dm_per_s kph mph kn ft_per_s ft_per_min m_per_s_sq rad_per_s_sq min hour day week month year
  ft mi nmi deg arcmin arcsec degC degF deg_per_s rpm lb kg_per_m3 Nm`.split(/\s+/);

function convert(text, to) {
  const { value, unit } = parseMeasure(text);
  return convertUnit(value, unit, findUnit(to));
}

test('the units are those of STL, and a prefix scales linearly', () => {
  const prefixed = PREFIXED.flatMap((unit) => ['', ...Object.keys(PREFIXES)].map((prefix) => prefix + unit));
  expect(
    allUnits()
      .map((unit) => unit.abbreviation)
      .sort(),
  ).toEqual([...prefixed, ...PLAIN].sort());
  for (const unit of PREFIXED) {
    for (const [prefix, exponent] of Object.entries(PREFIXES)) {
      expect(convert(`1 ${prefix}${unit}`, unit) / 10 ** exponent, prefix + unit).toBeCloseTo(1, 14);
    }
  }
});

test.each([
  ['1 month', 's', 2.628e6],
  ['1 year', 's', 3.154e7],
  ['1 week', 'day', 7],
  ['1 day', 'hour', 24],
  ['1 hour', 'min', 60],
  ['2 minutes', 's', 120],
  ['1 mi', 'ft', 5280],
  ['20 feet', 'm', 6.096],
  ['1 nmi', 'm', 1852],
  ['3 kilometers', 'm', 3000],
  ['1 lb', 'kg', 0.45359237],
  ['100 knots', 'kph', 185.2],
  ['36 kph', 'm_per_s', 10],
  ['1 m_per_s', 'dm_per_s', 10],
  ['60 mph', 'ft_per_s', 88],
  ['1 ft_per_s', 'ft_per_min', 60],
  ['1000 ft_per_min', 'm_per_s', 5.08],
  ['180 deg', 'rad', Math.PI],
  ['1 deg', 'arcmin', 60],
  ['1 arcmin', 'arcsec', 60],
  ['1 rpm', 'deg_per_s', 6],
  ['180 deg_per_s', 'rad_per_s', Math.PI],
  ['1 g_per_cm3', 'kg_per_m3', 1000],
  ['0 degC', 'k', 273.15],
  ['-40 degC', 'degF', -40],
  ['-459.67 degF', 'k', 0],
  ['-0 km', 'm', -0],
])('%s in %s is %d', (text, to, value) => expect(convert(text, to)).toBe(value));

test('a mass is no force', () => expect(() => convert('1 lb', 'nw')).toThrow('lb (mass) to nw (force)'));

test.each([
  ['500ms', 500_000_000n, '500 ms'],
  ['1.5 min', 90_000_000_000n, '90 s'],
  ['2 Seconds', 2_000_000_000n, '2 s'],
  ['-0.5 ns', -1n, '-1 ns'],
  ['1e3', 1000n, '1 us'],
  ['9223372036.854775807 s', 2n ** 63n - 1n, '9223372036.854775807 s'],
])('the duration %s', (text, ns, written) => expect([parseDuration(text), formatDuration(ns)]).toEqual([ns, written]));

test.each(['', 's', '1.5', '2 m', '1,5 s', '1 s 2', '293 year', '1e999 s', NaN, null])('%j is no duration', (input) =>
  expect(() => parseDuration(input)).toThrow('expected Duration'),
);

test.each([
  ['1970-01-01t00:00:00.1234567899z', 123_456_789n],
  ['1970-01-01 00:00:01 000123', 1_000_123_000n],
  ['1969-12-31T18:30:00-05:30', 0n],
  ['2016-12-31T23:59:60Z', 1_483_228_800_000_000_000n],
  ['1677-09-21T00:12:43.145224192Z', -(2n ** 63n)],
  ['2262-04-11T23:47:16.854775807Z', 2n ** 63n - 1n],
  ['9007199254740993', 9_007_199_254_740_993n],
])('the time %s', (text, ns) => expect(parseTimeStamp(text)).toBe(ns));

test.each([
  '2025-02-29T00:00:00Z',
  '2026-01-01T24:00:00Z',
  '2026-01-01T00:00:00+24:00',
  '01/02/2026',
  '2262-04-11T23:47:16.854775808Z',
  new Date(NaN),
])('%s is no time', (input) => expect(() => parseTimeStamp(input)).toThrow('expected TimeStamp'));

test('times read back exactly', () =>
  fc.assert(
    fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), (ns) => parseTimeStamp(formatTimeStamp(ns)) === ns),
    { seed: 1 },
  ));
