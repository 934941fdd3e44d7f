import type { IntegerName, PrimitiveName, PrimitiveType } from './descriptors.js';

const DOCS: Readonly<Record<PrimitiveName, string>> = {
  u8: 'An unsigned integer of 8 bits.',
  i8: 'A signed integer of 8 bits.',
  u16: 'An unsigned integer of 16 bits.',
  i16: 'A signed integer of 16 bits.',
  u32: 'An unsigned integer of 32 bits.',
  i32: 'A signed integer of 32 bits.',
  u64: 'An unsigned integer of 64 bits.',
  i64: 'A signed integer of 64 bits.',
  f32: 'A floating-point number of 32 bits.',
  f64: 'A floating-point number of 64 bits.',
  bool: 'True or false.',
  string: 'Unicode text.',
  Duration: 'A length of time, in nanoseconds.',
  TimeStamp: 'A point in time, in nanoseconds since 1970 (UTC).',
};

/** The built-in value types, by name. */
export const PRIMITIVES = Object.fromEntries(
  Object.entries(DOCS).map(([name, doc]) => [name, { kind: 'primitive', name, doc }]),
) as Readonly<Record<PrimitiveName, PrimitiveType>>;

/** The least and the greatest value of each integer type. */
export const INTEGER_RANGES: Readonly<Record<IntegerName, readonly [min: bigint, max: bigint]>> = {
  u8: [0n, 2n ** 8n - 1n],
  i8: [-(2n ** 7n), 2n ** 7n - 1n],
  u16: [0n, 2n ** 16n - 1n],
  i16: [-(2n ** 15n), 2n ** 15n - 1n],
  u32: [0n, 2n ** 32n - 1n],
  i32: [-(2n ** 31n), 2n ** 31n - 1n],
  u64: [0n, 2n ** 64n - 1n],
  i64: [-(2n ** 63n), 2n ** 63n - 1n],
};

/** Whether a built-in value type has this name. */
export function isPrimitiveName(name: string): name is PrimitiveName {
  return Object.hasOwn(DOCS, name);
}

/** Whether a built-in integer type has this name. */
export function isIntegerName(name: string): name is IntegerName {
  return Object.hasOwn(INTEGER_RANGES, name);
}
