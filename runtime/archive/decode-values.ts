import { runtimeClassOf, type StoredSlot } from '../object/runtime-class.js';
import type { ByteReader } from '../types/byte-reader.js';
import type { ClassType } from '../types/descriptors.js';
import { memoize } from '../types/memoize.js';
import { compileSource } from '../types/specialise.js';
import type { Values } from './entries.js';
import { PROPERTIES_PER_MASK } from './format.js';

/** Decodes the masks and values of a change. */
export type ChangeReader = (reader: ByteReader) => Values;

/** Sets a property, also one named `__proto__`. */
export function setValue(values: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') values[name] = value;
  else Object.defineProperty(values, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Decodes the values of all properties. */
export function readAllValues(reader: ByteReader, type: ClassType): Values {
  const values = {};
  for (const slot of runtimeClassOf(type).slots) setValue(values, slot.property.name, readValue(reader, slot));
  return values;
}

/** The reader of a class's changes. It is generated where it can be, as one loop for all names is twice as slow. */
export const changeReaderOf = memoize((type: ClassType): ChangeReader => {
  const { slots } = runtimeClassOf(type);
  const isUnusual = slots.length > 10 * PROPERTIES_PER_MASK || slots.some(({ property }) => property.name in {});
  return (isUnusual ? undefined : generate(slots)) ?? ((reader) => readChange(reader, slots));
});

function readChange(reader: ByteReader, slots: readonly StoredSlot[]): Values {
  const values = {};
  for (let first = 0; first < slots.length; first += PROPERTIES_PER_MASK) {
    for (let bits = readMask(reader, slots.length - first); bits !== 0; bits &= bits - 1) {
      const slot = slots[first + 31 - Math.clz32(bits & -bits)] as StoredSlot;
      setValue(values, slot.property.name, readValue(reader, slot));
    }
  }
  return values;
}

function generate(slots: readonly StoredSlot[]): ChangeReader | undefined {
  const parameters: Record<string, unknown> = { readMask, readValue, slots };
  const steps = slots.map(({ index, property, fixed, check, size }) => {
    parameters[`name${index}`] = property.name;
    parameters[`read${index}`] = fixed?.read;
    const bit = index % PROPERTIES_PER_MASK;
    const mask = bit === 0 ? `bits = readMask(reader, ${slots.length - index});` : '';
    const value = check ? `readValue(reader, slots[${index}])` : `read${index}(reader.view, reader.advance(${size}))`;
    return `${mask} if (bits & ${1 << bit}) values[name${index}] = ${value};`;
  });
  const body = `return (reader) => { const values = {}; let bits; ${steps.join('\n')} return values; };`;
  return compileSource('change', parameters, body);
}

/** `left` is how many properties the class has from this mask on. */
function readMask(reader: ByteReader, left: number): number {
  const bits = reader.varint();
  return bits < 1 << Math.min(left, PROPERTIES_PER_MASK) ? bits : reader.fail('no such property');
}

function readValue(reader: ByteReader, { check, fixed, size, codec }: StoredSlot): unknown {
  if (check !== undefined) {
    const start = reader.at;
    check.skip(reader);
    reader.at = start;
  }
  return fixed === undefined ? codec.read(reader) : fixed.read(reader.view, reader.advance(size));
}
