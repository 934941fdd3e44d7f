import { exactInteger } from './decimal.js';
import type { EnumType, PrimitiveType, QuantityType } from './descriptors.js';
import { checkString, describeValue, expected, Mismatch } from './mismatch.js';
import { enumTables, scalarOf } from './scalars.js';
import { didYouMean } from './suggest.js';
import { parseDuration, parseTimeStamp } from './time-text.js';
import { convertUnit, findUnit, splitMeasure, unitSpellings } from './units.js';

/** A type whose values have no parts. */
export type ScalarType = PrimitiveType | EnumType | QuantityType;

const NOT_FINITE = /^(?:NaN|[+-]?Infinity)$/;

/** Reads any accepted spelling of a scalar, using eight bytes of `scratch`. It throws a `Mismatch` or a `SenError`. */
export function readScalar(type: ScalarType, input: unknown, scratch: DataView): unknown {
  if (type.kind === 'primitive' && type.name === 'string') return checkString(textOf(input));
  // Passing through the binary form checks and rounds exactly as a setter does.
  const { read, write } = scalarOf(type);
  try {
    write(scratch, 0, candidate(type, input));
  } catch (error) {
    if (type.kind !== 'enum' || typeof input !== 'string') throw error;
    throw withSuggestion(error as Mismatch, input, namesOf(type.enumerators));
  }
  return read(scratch, 0);
}

/** Adds the nearest candidate to a refusal, if one is near. */
export function withSuggestion(refusal: Mismatch, word: string, candidates: Iterable<string>): Mismatch {
  const hint = didYouMean(word, candidates);
  return hint ? new Mismatch(`${refusal.message}.${hint}`) : refusal;
}

/** The names of fields, alternatives or enumerators. */
export function namesOf(members: readonly { readonly name: string }[]): string[] {
  return members.map(({ name }) => name);
}

// Input that has no reading is passed on as it is, for the codec to refuse.
function candidate(type: ScalarType, input: unknown): unknown {
  if (type.kind === 'enum') {
    const { keys, names } = enumTables(type);
    const name = textOf(input);
    return keys.has(name) ? name : (names.get(Number(exactInteger(input))) ?? plain(input));
  }
  if (type.kind === 'quantity') return quantityOf(type, input);
  switch (type.name) {
    case 'bool':
      return typeof input === 'string' && /^(?:true|false)$/i.test(input) ? /^t/i.test(input) : plain(input);
    case 'f32':
    case 'f64':
      return floatOf(input);
    case 'Duration':
      return parseDuration(plain(input));
    case 'TimeStamp':
      return parseTimeStamp(plain(input));
    default:
      return Number.isSafeInteger(input) ? input : plain(exactInteger(input) ?? input);
  }
}

// A parser may give every integer as a bigint, which a message would show as `5n`.
function plain(input: unknown): unknown {
  return typeof input === 'bigint' && Number.isSafeInteger(Number(input)) ? Number(input) : input;
}

function textOf(input: unknown): unknown {
  return typeof input === 'number' || typeof input === 'bigint' || typeof input === 'boolean' ? String(input) : input;
}

function floatOf(input: unknown): unknown {
  if (typeof input === 'string' && NOT_FINITE.test(input)) return Number(input);
  const numeric = typeof input === 'bigint' || (typeof input === 'string' && splitMeasure(input)?.unit === '');
  return numeric && Number.isFinite(Number(input)) ? Number(input) : input;
}

function quantityOf(type: QuantityType, input: unknown): unknown {
  const parts = typeof input === 'string' ? splitMeasure(input) : undefined;
  if (!parts?.unit) return floatOf(input);
  const own = findUnit(type.unit ?? '') ?? expected(`${type.name} (a number with no unit)`, input);
  const given = findUnit(parts.unit);
  if (given?.category !== own.category) {
    const refusal = `expected ${type.name} (${own.category}, in ${own.abbreviation}), got ${describeValue(input)}`;
    if (given) throw new Mismatch(`${refusal} (${given.category})`);
    throw withSuggestion(new Mismatch(`${refusal}, whose unit is unknown`), parts.unit, unitSpellings(own.category));
  }
  const value = convertUnit(Number(parts.number), given, own);
  if (!Number.isFinite(value)) expected(`${type.name} (${type.storage})`, input);
  if (type.storage === 'f32' || type.storage === 'f64' || Number.isInteger(value)) return value;
  throw new Mismatch(
    `expected ${type.name} (a whole number of ${own.abbreviation}), got ${describeValue(input)}, which is ${value}`,
  );
}
