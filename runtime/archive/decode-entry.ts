import { runtimeClassOf } from '../object/runtime-class.js';
import type { ByteReader } from '../types/byte-reader.js';
import type { ClassEvent, ClassType } from '../types/descriptors.js';
import type { Catalog } from './catalog.js';
import { changeReaderOf, readAllValues, type ChangeReader } from './decode-values.js';
import type { ArchivedObject, Entry, Snapshot } from './entries.js';
import { EntryTag } from './format.js';

/** Decodes the content of messages. Bytes that make no sense throw. */
export class EntryDecoder {
  readonly #catalog: Catalog;
  #lastType: ClassType | undefined;
  #lastReader: ChangeReader | undefined;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** The next entry of a commit. */
  entry(reader: ByteReader, time: bigint, commitTime: bigint): Exclude<Entry, { kind: 'keyframe' }> {
    const number = reader.varint();
    if (number !== 0) {
      const object = this.#object(reader, number);
      return { kind: 'change', time, commitTime, object, values: this.#changeReaderOf(object)(reader) };
    }
    const tag = reader.u8();
    const object = this.#object(reader, reader.varint());
    if (tag === EntryTag.deletion) return { kind: 'deletion', time, commitTime, object };
    if (tag === EntryTag.creation) {
      return { kind: 'creation', time, commitTime, object, values: readAllValues(reader, object.type) };
    }
    if (tag !== EntryTag.event) reader.fail(`unknown entry ${tag}`);
    const index = reader.varint();
    const args = (runtimeClassOf(object.type).events[index] ?? reader.fail('no such event')).readChecked(reader);
    return { kind: 'event', time, commitTime, object, name: (object.type.events[index] as ClassEvent).name, args };
  }

  /** The objects of a keyframe that ends at `end`. */
  snapshots(reader: ByteReader, end: number): Snapshot[] {
    const snapshots: Snapshot[] = [];
    while (reader.at < end) {
      const object = this.#object(reader, reader.varint());
      snapshots.push({ object, values: readAllValues(reader, object.type) });
    }
    return snapshots;
  }

  #object(reader: ByteReader, number: number): ArchivedObject {
    return this.#catalog.object(number) ?? reader.fail(`the object ${number} has no definition`);
  }

  #changeReaderOf({ type }: ArchivedObject): ChangeReader {
    if (type !== this.#lastType) this.#lastReader = changeReaderOf((this.#lastType = type));
    return this.#lastReader as ChangeReader;
  }
}
