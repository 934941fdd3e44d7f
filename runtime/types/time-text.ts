import { exactInteger, parseDecimal, roundDecimal } from './decimal.js';
import { SenError } from './errors.js';
import { describeValue } from './mismatch.js';
import { INTEGER_RANGES } from './primitives.js';
import { findUnit, splitMeasure } from './units.js';

const MILLISECOND = 1_000_000n;
const SECOND = 1_000_000_000n;
const [LEAST, MOST] = INTEGER_RANGES.i64;

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d):([0-5]\d|60)(?:\.(\d+)| (\d{6}))?(?:Z|([+-])(\d\d):([0-5]\d))?$/i;

const WHOLE_UNITS = [
  ['day', 86_400n * SECOND],
  ['hour', 3600n * SECOND],
  ['min', 60n * SECOND],
] as const;
const DECIMAL_UNITS = [
  ['s', 9],
  ['ms', 6],
  ['us', 3],
] as const;

/** Reads `2 s`, `500ms` or `1.5 min`, exact to the nearest nanosecond. A bare number is nanoseconds. */
export function parseDuration(input: unknown): bigint {
  const ns = exactInteger(input) ?? (typeof input === 'string' ? measuredTime(input) : undefined);
  if (ns === undefined) refuse('Duration (such as "2 s" or "500 ms", or whole nanoseconds)', input);
  return ns >= LEAST && ns <= MOST ? ns : refuse('Duration (up to 292 years)', input);
}

/** Reads RFC 3339, `2026-01-31 23:59:59[ 000123]` as UTC, a `Date`, or nanoseconds since 1970. */
export function parseTimeStamp(input: unknown): bigint {
  const text = input instanceof Date ? (input.toJSON() as string | null) : input;
  const ns = exactInteger(text) ?? (typeof text === 'string' ? calendarTime(text.trim()) : undefined);
  if (ns === undefined) refuse('TimeStamp (such as "2026-01-31T23:59:59Z", or whole nanoseconds since 1970)', input);
  return ns >= LEAST && ns <= MOST ? ns : refuse('TimeStamp (from 1677-09-22 to 2262-04-11)', text);
}

/** Writes RFC 3339 in UTC, with nine decimals. */
export function formatTimeStamp(ns: bigint): string {
  const fraction = ((ns % SECOND) + SECOND) % SECOND;
  const date = new Date(Number((ns - fraction) / MILLISECOND));
  return `${date.toISOString().slice(0, -4)}${String(fraction).padStart(9, '0')}Z`;
}

/** Writes a duration for people, such as `1.5 s` or `2 min`. `parseDuration` reads it back exactly. */
export function formatDuration(ns: bigint): string {
  if (ns === 0n) return '0 s';
  if (ns < 0n) return `-${formatDuration(-ns)}`;
  for (const [unit, size] of WHOLE_UNITS) if (ns % size === 0n) return `${ns / size} ${unit}`;
  const digits = String(ns);
  for (const [unit, decimals] of DECIMAL_UNITS) {
    if (digits.length <= decimals) continue;
    const fraction = digits.slice(-decimals).replace(/0+$/, '');
    return `${digits.slice(0, -decimals)}${fraction && '.'}${fraction} ${unit}`;
  }
  return `${digits} ns`;
}

function measuredTime(text: string): bigint | undefined {
  const parts = splitMeasure(text);
  const unit = parts && findUnit(parts.unit);
  if (!parts || unit?.category !== 'time') return undefined;
  const count = parseDecimal(parts.number);
  const seconds = parseDecimal(String(unit.factor));
  if (!count || !seconds) return undefined;
  return roundDecimal({ digits: count.digits * seconds.digits, exponent: count.exponent + seconds.exponent + 9 });
}

function calendarTime(text: string): bigint | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [, day, time, seconds, decimals, microseconds, sign, zoneHours = '0', zoneMinutes = '0'] = match;
  const minute = new Date(`${day}T${time}Z`);
  // A `Date` takes 30 February as a day in March.
  if (minute.toJSON() !== `${day}T${time}:00.000Z` || Number(zoneHours) > 23) return undefined;
  const zone = (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const fraction = (decimals ?? microseconds ?? '').slice(0, 9).padEnd(9, '0');
  return BigInt(minute.getTime() / 1000 + Number(seconds) - zone) * SECOND + BigInt(fraction);
}

function refuse(what: string, input: unknown): never {
  throw new SenError('invalid-value', `expected ${what}, got ${describeValue(input)}`);
}
