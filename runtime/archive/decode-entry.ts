import { runtimeClassOf, type RuntimeClass, type StoredSlot } from '../object/runtime-class.js';
import type { ByteReader } from '../types/byte-reader.js';
import type { ClassEvent, ClassType } from '../types/descriptors.js';
import type { Catalog } from './catalog.js';
import type { ArchivedObject, Entry, Snapshot, Values } from './entries.js';
import { EntryTag, PROPERTIES_PER_MASK } from './format.js';

/** Decodes the content of messages. Bytes that make no sense throw. */
export class EntryDecoder {
  readonly #catalog: Catalog;
  #lastType: ClassType | undefined;
  #lastClass: RuntimeClass | undefined;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** The next entry of a commit. */
  entry(reader: ByteReader, time: bigint, commitTime: bigint): Exclude<Entry, { kind: 'keyframe' }> {
    const number = reader.varint();
    if (number !== 0) {
      const object = this.#object(reader, number);
      return { kind: 'change', time, commitTime, object, values: changedValues(reader, this.#classOf(object)) };
    }
    const tag = reader.u8();
    const object = this.#object(reader, reader.varint());
    if (tag === EntryTag.deletion) return { kind: 'deletion', time, commitTime, object };
    const runtimeClass = this.#classOf(object);
    if (tag === EntryTag.creation) {
      return { kind: 'creation', time, commitTime, object, values: allValues(reader, runtimeClass) };
    }
    if (tag !== EntryTag.event) reader.fail(`unknown entry ${tag}`);
    const index = reader.varint();
    const args = (runtimeClass.events[index] ?? reader.fail('no such event')).readChecked(reader);
    return { kind: 'event', time, commitTime, object, name: (object.type.events[index] as ClassEvent).name, args };
  }

  /** The objects of a keyframe that ends at `end`. */
  snapshots(reader: ByteReader, end: number): Snapshot[] {
    const snapshots: Snapshot[] = [];
    while (reader.at < end) {
      const object = this.#object(reader, reader.varint());
      snapshots.push({ object, values: allValues(reader, this.#classOf(object)) });
    }
    return snapshots;
  }

  #object(reader: ByteReader, number: number): ArchivedObject {
    return this.#catalog.object(number) ?? reader.fail(`the object ${number} has no definition`);
  }

  #classOf({ type }: ArchivedObject): RuntimeClass {
    if (type !== this.#lastType) this.#lastClass = runtimeClassOf((this.#lastType = type));
    return this.#lastClass as RuntimeClass;
  }
}

/** Sets a property, also one named `__proto__`. */
export function setValue(values: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') values[name] = value;
  else Object.defineProperty(values, name, { value, enumerable: true, writable: true, configurable: true });
}

function allValues(reader: ByteReader, { slots }: RuntimeClass): Values {
  const values = {};
  for (const slot of slots) setValue(values, slot.property.name, readValue(reader, slot));
  return values;
}

function changedValues(reader: ByteReader, { slots }: RuntimeClass): Values {
  const values = {};
  for (let first = 0; first < slots.length; first += PROPERTIES_PER_MASK) {
    let bits = reader.varint();
    if (bits >= 2 ** PROPERTIES_PER_MASK) reader.fail('no such property');
    for (; bits !== 0; bits &= bits - 1) {
      const slot = slots[first + 31 - Math.clz32(bits & -bits)] ?? reader.fail('no such property');
      setValue(values, slot.property.name, readValue(reader, slot));
    }
  }
  return values;
}

function readValue(reader: ByteReader, { check, fixed, size, codec }: StoredSlot): unknown {
  if (check !== undefined) {
    const start = reader.at;
    check.skip(reader);
    reader.at = start;
  }
  return fixed === undefined ? codec.read(reader) : fixed.read(reader.view, reader.advance(size));
}
