import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ArchiveWriter } from '../../runtime/archive/archive-writer.js';
import { classDefinition } from '../../runtime/archive/class-definition.js';
import { Channel, EntryTag, PROPERTIES_PER_MASK } from '../../runtime/archive/format.js';
import { openArchive, type Archive, type Damage, type Entry } from '../../runtime/archive/index.js';
import { ByteWriter } from '../../runtime/types/byte-writer.js';
import { encodeValue } from '../../runtime/types/codec.js';
import type { ClassType } from '../../runtime/types/descriptors.js';
import { toJson } from '../../runtime/types/to-json.js';
import { checkout } from './folders.js';

/** The archive that every release must read. Its entries are in the file of that name with `.json`. */
export const VERSION_1 = join(checkout, 'test/runtime/archive/version-1');

/** Writes an archive from values, with no kernel: `at` begins a commit, and the other calls add to it. */
export class ScriptedArchive {
  readonly writer: ArchiveWriter;
  readonly #classes: ClassType[] = [];
  readonly #live = new Map<number, { type: ClassType; values: object }>();
  #objectCount = 0;
  #times: bigint[] = [0n, 0n];
  #entries = new ByteWriter();
  #mentioned: number[] = [];

  constructor(folder: string, indexObjects = true) {
    mkdirSync(folder, { recursive: true });
    this.writer = new ArchiveWriter(folder, { indexObjects });
  }

  at(time: bigint, commitTime = time): this {
    if (this.#mentioned.length > 0) this.#send(Channel.commits);
    this.#times = [time, commitTime];
    return this;
  }

  /** Gives the object's number. */
  create(type: ClassType, bus: string, name: string, values: object, id = this.#objectCount + 100): number {
    if (!this.#classes.includes(type)) {
      this.#classes.push(type);
      this.writer.defineClass(classDefinition(type));
    }
    this.writer.defineObject({ classNumber: this.#classes.indexOf(type), id, bus, name });
    const object = ++this.#objectCount;
    this.#live.set(object, { type, values });
    this.#begin(object, EntryTag.creation);
    this.#values(type.properties, values);
    return object;
  }

  change(object: number, values: object): void {
    const live = this.#live.get(object);
    live.values = { ...live.values, ...values };
    this.#begin(object);
    for (let first = 0; first < live.type.properties.length; first += PROPERTIES_PER_MASK) {
      const group = live.type.properties.slice(first, first + PROPERTIES_PER_MASK);
      const changed = group.filter(({ name }) => Object.hasOwn(values, name));
      this.#entries.varint(changed.reduce((mask, property) => mask | (1 << group.indexOf(property)), 0));
      this.#values(changed, values);
    }
  }

  emit(object: number, name: string, ...args: unknown[]): void {
    const { events } = this.#live.get(object).type;
    const index = events.findIndex((event) => event.name === name);
    this.#begin(object, EntryTag.event);
    this.#entries.varint(index);
    events[index].args.forEach(({ type }, at) => this.#entries.raw(encodeValue(type, args[at])));
  }

  delete(object: number): void {
    this.#live.delete(object);
    this.#begin(object, EntryTag.deletion);
  }

  keyframe(channel: number = Channel.keyframes): void {
    this.at(this.#times[0]);
    for (const [object, { type, values }] of this.#live) {
      this.#entries.varint(object);
      this.#values(type.properties, values);
    }
    this.#send(channel);
  }

  endChunk(): void {
    this.at(this.#times[0]).writer.flush();
  }

  close({ finished = true } = {}): void {
    this.endChunk();
    if (finished) this.writer.finish();
    this.writer.close();
  }

  #begin(object: number, tag?: number): void {
    if (tag) this.#entries.raw(Uint8Array.of(0, tag));
    this.#entries.varint(object);
    this.#mentioned.push(object);
  }

  #values(properties: ClassType['properties'], values: object): void {
    for (const { name, type } of properties) this.#entries.raw(encodeValue(type, values[name], name));
  }

  #send(channel: number): void {
    const data = new ByteWriter();
    for (const time of this.#times) data.i64(time);
    data.raw(this.#entries.take());
    this.writer.add(channel, data.written(), this.#mentioned.splice(0));
  }
}

/** Opens an archive until the calling test ends, and gathers what is reported of it. */
export function opened(folder: string): { archive: Archive; damage: Damage[] } {
  const damage: Damage[] = [];
  const archive = openArchive(folder, { onDamage: (found) => damage.push(found) });
  onTestFinished(() => archive.close());
  return { archive, damage };
}

/** An entry in the JSON form, with its object by number. */
export function entryJson(entry: Entry): object {
  const state = ({ object, values }) => ({
    object: object.number,
    values: Object.fromEntries(
      object.type.properties
        .filter(({ name }) => Object.hasOwn(values, name))
        .map(({ name, type }) => [name, toJson(type, values[name])]),
    ),
  });
  const head = { kind: entry.kind, time: String(entry.time), commitTime: String(entry.commitTime) };
  if (entry.kind === 'keyframe') return { ...head, snapshots: entry.snapshots.map(state) };
  if (entry.kind === 'deletion') return { ...head, object: entry.object.number };
  if (entry.kind !== 'event') return { ...head, ...state(entry) };
  const { args } = entry.object.type.events.find(({ name }) => name === entry.name);
  const values = args.map(({ type }, at) => toJson(type, entry.args[at]));
  return { ...head, object: entry.object.number, name: entry.name, args: values };
}
