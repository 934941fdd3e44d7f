import { unalias, type Json, type PrimitiveName, type ValueType } from './descriptors.js';
import { SenError } from './errors.js';
import { describeValue } from './mismatch.js';
import { formatTimeStamp } from './time-text.js';

/** Nine digits tell any two `f32` apart. */
const F32_DIGITS = 9;

/** The JSON form of a value that fits its type. `fromJson` reads it back exactly. */
export function toJson(named: ValueType, value: unknown): Json {
  const type = unalias(named);
  switch (type.kind) {
    case 'primitive':
      return primitiveJson(type.name, value);
    case 'quantity':
      return numberJson(type.storage, value as number);
    case 'enum':
      return value as string;
    case 'optional':
      return value === null || value === undefined ? null : toJson(type.element, value);
    case 'sequence':
    case 'array':
      return Array.from(value as ArrayLike<unknown>, (item) => toJson(type.element, item));
    case 'struct':
      return Object.fromEntries(
        type.fields.map(({ name, type }) => [name, toJson(type, fieldOf(value as object, name))]),
      );
    case 'variant': {
      const chosen = value as { type: string; value: unknown };
      const alternative = type.alternatives.find(({ name }) => name === chosen.type);
      if (alternative) return { type: chosen.type, value: toJson(alternative.type, chosen.value) };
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

function primitiveJson(name: PrimitiveName, value: unknown): Json {
  switch (name) {
    case 'bool':
    case 'string':
      return value as boolean | string;
    case 'u64':
    case 'i64':
    case 'Duration':
      return String(value);
    case 'TimeStamp':
      return formatTimeStamp(BigInt(value as bigint));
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
