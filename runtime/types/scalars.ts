import type { EnumType, NumberName, PrimitiveType, QuantityType } from './descriptors.js';
import { memoize } from './memoize.js';
import { expected } from './mismatch.js';
import { INTEGER_RANGES } from './primitives.js';

/** Reads and writes one number, bool or enum. `write` throws a `Mismatch`. */
export interface Scalar {
  readonly read: (view: DataView, at: number) => unknown;
  readonly write: (view: DataView, at: number, value: unknown) => void;
}

/** What follows `get` and `set` in the name of a `DataView`'s method. */
export const VIEW_METHODS = {
  u8: 'Uint8',
  i8: 'Int8',
  u16: 'Uint16',
  i16: 'Int16',
  u32: 'Uint32',
  i32: 'Int32',
  u64: 'BigUint64',
  i64: 'BigInt64',
  f32: 'Float32',
  f64: 'Float64',
} as const;

/** The codec of a fixed-size type that has no parts. */
export const scalarOf = memoize((type: PrimitiveType | EnumType | QuantityType): Scalar => {
  if (type.kind === 'enum') return enumScalar(type);
  if (type.kind === 'quantity') return quantityScalar(type);
  if (type.name === 'string') throw new TypeError('A string has no fixed size.');
  if (type.name === 'bool') return BOOL;
  return numberScalar(type.name === 'Duration' || type.name === 'TimeStamp' ? 'i64' : type.name, type.name);
});

/** The bounds of a quantity as its storage holds them, so that a value that was read can be written again. */
export function storedBounds({ storage, min = -Infinity, max = Infinity }: QuantityType): [number, number] {
  return storage === 'f32' ? [Math.fround(min), Math.fround(max)] : [min, max];
}

const BOOL: Scalar = {
  read: (view, at) => view.getUint8(at) !== 0,
  write: (view, at, value) => view.setUint8(at, typeof value === 'boolean' ? +value : expected('bool', value)),
};

function numberScalar(storage: NumberName, label: string): Scalar {
  if (storage === 'f32' || storage === 'f64') return floatScalar(storage, label);
  const [min, max] = INTEGER_RANGES[storage];
  const check = (value: unknown): bigint | number => {
    if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) expected(label, value);
    const integer = value as bigint | number;
    return integer >= min && integer <= max ? integer : expected(`${label} (${min} to ${max})`, value);
  };
  if (storage === 'u64' || storage === 'i64') {
    const get = `get${VIEW_METHODS[storage]}` as const;
    const set = `set${VIEW_METHODS[storage]}` as const;
    return {
      read: (view, at) => view[get](at, true),
      write: (view, at, value) => view[set](at, BigInt(check(value)), true),
    };
  }
  const get = `get${VIEW_METHODS[storage]}` as const;
  const set = `set${VIEW_METHODS[storage]}` as const;
  return {
    read: (view, at) => view[get](at, true),
    write: (view, at, value) => view[set](at, Number(check(value)), true),
  };
}

// NaN has many bit patterns. Writing one of them makes NaN to NaN no change.
function floatScalar(storage: 'f32' | 'f64', label: string): Scalar {
  if (storage === 'f64') {
    return {
      read: (view, at) => view.getFloat64(at, true),
      write(view, at, value) {
        if (typeof value !== 'number') expected(label, value);
        if (Number.isNaN(value)) view.setBigUint64(at, 0x7ff8000000000000n, true);
        else view.setFloat64(at, value, true);
      },
    };
  }
  return {
    read: (view, at) => view.getFloat32(at, true),
    write(view, at, value) {
      if (typeof value !== 'number') expected(label, value);
      if (Number.isFinite(value) && !Number.isFinite(Math.fround(value))) expected(`${label} (up to 3.4e38)`, value);
      if (Number.isNaN(value)) view.setUint32(at, 0x7fc00000, true);
      else view.setFloat32(at, value, true);
    },
  };
}

function quantityScalar(type: QuantityType): Scalar {
  const number = numberScalar(type.storage, `${type.name} (${type.storage})`);
  const [min, max] = storedBounds(type);
  const range = [type.min !== undefined && `at least ${type.min}`, type.max !== undefined && `at most ${type.max}`];
  const greatest = type.storage === 'u64' || type.storage === 'i64' ? INTEGER_RANGES[type.storage][1] : undefined;
  return {
    read: (view, at) => Number(number.read(view, at)),
    write(view, at, value) {
      if (typeof value !== 'number') expected(type.name, value);
      const stored = type.storage === 'f32' ? Math.fround(value) : value;
      if (stored < min || stored > max) expected(`${type.name} (${range.filter(Boolean).join(', ')})`, value);
      if (greatest === undefined || !Number.isInteger(value)) return number.write(view, at, value);
      // The greatest 64-bit integer is read as the next number above it.
      number.write(view, at, value === Number(greatest) ? greatest : BigInt(value));
    },
  };
}

const MOST_NAMES_SHOWN = 8;

/** An enum's keys by name, and its names by key. Of two names for one key, the first is read back. */
export const enumTables = memoize((type: EnumType) => ({
  keys: new Map<unknown, number>(type.enumerators.map(({ name, key }) => [name, key])),
  names: new Map(type.enumerators.toReversed().map(({ name, key }) => [key, name])),
}));

function enumScalar(type: EnumType): Scalar {
  const number = numberScalar(type.storage, type.name);
  const { keys, names } = enumTables(type);
  const shown = type.enumerators.slice(0, MOST_NAMES_SHOWN).map(({ name }) => name);
  const label = `${type.name} (${shown.join(', ')}${keys.size > shown.length ? ', ...' : ''})`;
  return {
    read: (view, at) => names.get(Number(number.read(view, at))),
    write: (view, at, value) => number.write(view, at, keys.get(value) ?? expected(label, value)),
  };
}
