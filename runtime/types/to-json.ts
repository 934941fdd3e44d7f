import { unalias, type EnumType, type Field, type Json, type PrimitiveName, type ValueType } from './descriptors.js';
import { SenError } from './errors.js';
import { describeValue } from './mismatch.js';
import { formatTimeStamp } from './time-text.js';

/** Nine digits tell any two `f32` apart. */
const F32_DIGITS = 9;

/** What may differ between forms of JSON. */
export interface Dialect {
  /** Of a `u64`, an `i64` or a `Duration`. */
  readonly largeInteger: (value: bigint) => unknown;
  readonly timeStamp: (value: bigint) => unknown;
  readonly enumerator: (type: EnumType, name: string) => unknown;
  readonly alternative: (name: string, index: number) => unknown;
  /** In the order in which they are written. */
  readonly fields: (fields: readonly Field[]) => readonly Field[];
}

const JSON_FORM: Dialect = {
  largeInteger: String,
  timeStamp: formatTimeStamp,
  enumerator: (_, name) => name,
  alternative: (name) => name,
  fields: (fields) => fields,
};

/** The JSON form of a value that fits its type. `fromJson` reads it back exactly. */
export function toJson(type: ValueType, value: unknown): Json {
  return toDialect(type, value, JSON_FORM) as Json;
}

/** The same in another dialect. */
export function toDialect(named: ValueType, value: unknown, dialect: Dialect): unknown {
  const type = unalias(named);
  switch (type.kind) {
    case 'primitive':
      return primitiveJson(type.name, value, dialect);
    case 'quantity':
      return numberJson(type.storage, value as number);
    case 'enum':
      return dialect.enumerator(type, value as string);
    case 'optional':
      return value === null || value === undefined ? null : toDialect(type.element, value, dialect);
    case 'sequence':
    case 'array':
      return Array.from(value as ArrayLike<unknown>, (item) => toDialect(type.element, item, dialect));
    case 'struct':
      return Object.fromEntries(
        dialect
          .fields(type.fields)
          .map(({ name, type }) => [name, toDialect(type, fieldOf(value as object, name), dialect)]),
      );
    case 'variant': {
      const chosen = value as { type: string; value: unknown };
      const index = type.alternatives.findIndex(({ name }) => name === chosen.type);
      const held = type.alternatives[index]?.type;
      if (held) return { type: dialect.alternative(chosen.type, index), value: toDialect(held, chosen.value, dialect) };
      throw new SenError('invalid-value', `expected an alternative of ${type.name}, got ${describeValue(chosen.type)}`);
    }
  }
}

/** A field of a struct's value. One that was left out is `undefined`, even if it is called `constructor`. */
export function fieldOf(struct: object, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(struct, name) ? undefined : Reflect.get(struct, name);
}

/** The number with the fewest digits that rounds to the same `f32`: 0.1 for 0.10000000149011612. */
export function shortestF32(value: number): number {
  const stored = Math.fround(value);
  if (stored === 0) return stored;
  for (let digits = 1; digits < F32_DIGITS; digits++) {
    const short = Number(stored.toPrecision(digits));
    if (Math.fround(short) === stored) return short;
  }
  return Number(stored.toPrecision(F32_DIGITS));
}

function primitiveJson(name: PrimitiveName, value: unknown, dialect: Dialect): unknown {
  switch (name) {
    case 'bool':
    case 'string':
      return value;
    case 'u64':
    case 'i64':
    case 'Duration':
      return dialect.largeInteger(value as bigint);
    case 'TimeStamp':
      return dialect.timeStamp(BigInt(value as bigint));
    default:
      return numberJson(name, value as number);
  }
}

function numberJson(storage: PrimitiveName, value: number): Json {
  if (storage !== 'f32' && storage !== 'f64') return Number(value) + 0; // Adding turns -0 into 0.
  const number = storage === 'f32' ? shortestF32(value) : value;
  if (Object.is(number, -0)) return '-0';
  return Number.isFinite(number) ? number : String(number);
}
