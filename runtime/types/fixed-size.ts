import type { PrimitiveName, ValueType, VariantType } from './descriptors.js';

/** Past this, a value is held by reference: every object would else carry two copies, and send all its padding. */
const MAX_FIXED_BYTES = 512;

const PRIMITIVE_BYTES: Readonly<Record<PrimitiveName, number>> = {
  u8: 1,
  i8: 1,
  bool: 1,
  u16: 2,
  i16: 2,
  u32: 4,
  i32: 4,
  f32: 4,
  u64: 8,
  i64: 8,
  f64: 8,
  Duration: 8,
  TimeStamp: 8,
  string: Infinity,
};

const sizes = new WeakMap<ValueType, number>();

/**
 * The bytes of a type's wire form if all its values take the same, else `undefined`. That form is little-endian and
 * packed: an enum is its key, a struct its fields, an optional a byte (0 or 1) and its element, and a variant its tag
 * and room for its largest alternative. What a value does not use is zero. An empty struct takes one byte, so that a
 * short message cannot stand for a long sequence.
 */
export function fixedSize(type: ValueType): number | undefined {
  const size = sizeOf(type);
  return size === Infinity ? undefined : size;
}

/** The integer type that holds the index of a variant's alternative. */
export function variantTag(type: VariantType): 'u8' | 'u16' {
  return type.alternatives.length > 256 ? 'u16' : 'u8';
}

function sizeOf(type: ValueType): number {
  let size = sizes.get(type);
  if (size === undefined) {
    sizes.set(type, Infinity); // A type that meets itself again has no bound.
    size = Math.max(1, measure(type));
    if (!(size <= MAX_FIXED_BYTES)) size = Infinity;
    sizes.set(type, size);
  }
  return size;
}

function measure(type: ValueType): number {
  switch (type.kind) {
    case 'primitive':
      return PRIMITIVE_BYTES[type.name];
    case 'enum':
    case 'quantity':
      return PRIMITIVE_BYTES[type.storage];
    case 'alias':
      return sizeOf(type.target);
    case 'sequence':
      return Infinity;
    case 'array':
      return type.length > MAX_FIXED_BYTES ? Infinity : type.length * sizeOf(type.element);
    case 'optional':
      return 1 + sizeOf(type.element);
    case 'struct':
      return type.fields.reduce((sum, field) => sum + sizeOf(field.type), 0);
    case 'variant':
      return (
        PRIMITIVE_BYTES[variantTag(type)] +
        type.alternatives.reduce((most, alternative) => Math.max(most, sizeOf(alternative.type)), 0)
      );
  }
}
