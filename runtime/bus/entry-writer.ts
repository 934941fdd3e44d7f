import type { ObjectState } from '../object/object-state.js';
import { TIME_BYTES } from '../object/runtime-class.js';
import type { Run } from '../object/slot-runs.js';
import { ByteWriter, copyWords } from '../types/byte-writer.js';
import type { ClassType } from '../types/descriptors.js';
import type { HeldValue } from '../types/layout.js';
import { Entry } from './records.js';
import type { TypeRegistry } from './type-registry.js';

/** An object, with the numbers by which its publisher names it. */
export interface Published {
  readonly state: ObjectState;
  readonly handle: number;
  readonly serial: number;
}

/** Events that one object has emitted in a row. Their entries lie ready between `start` and `end` of `entries`. */
export interface StagedEvents {
  readonly confirmed: boolean;
  readonly entries: ByteWriter;
  readonly start: number;
  end: number;
  count: number;
}

/** Takes what a commit means for one query. */
export interface EntrySink {
  add(object: Published): void;
  update(object: Published, mask: Int32Array): void;
  events(events: StagedEvents): void;
  /** `withdrawn` is false for an object that only stopped matching. */
  remove(object: Published, withdrawn: boolean): void;
}

const LITTLE_ENDIAN_HOST = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
const USUAL_IDENTITY_BYTES = 48;
const MOST_KEPT_BYTES = 32 * 1024 * 1024;
const MOST_COPIED_BY_WORDS = 256;

/** Encodes entries, for commits and snapshots alike. */
export class EntryWriter implements EntrySink {
  /** The classes that the entries mention. */
  readonly classes = new Set<ClassType>();
  readonly #types: TypeRegistry;
  #out = new ByteWriter();

  constructor(types: TypeRegistry) {
    this.#types = types;
  }

  get isEmpty(): boolean {
    return this.#out.length === 0;
  }

  /** The entries so far, valid until the next one. */
  written(): Uint8Array {
    return this.#out.written();
  }

  /** Puts bytes before the entries. Moving those is far quicker than copying them into memory that is new. */
  prepend(head: Uint8Array): void {
    const end = this.#out.claim(head.length);
    this.#out.bytes.copyWithin(head.length, 0, end).set(head);
  }

  clear(): void {
    if (this.#out.bytes.length > MOST_KEPT_BYTES) this.#out = new ByteWriter();
    this.#out.length = 0;
    if (this.classes.size > 0) this.classes.clear();
  }

  /** Adds the objects of a snapshot. Room is made once, as growing by steps would touch three times the memory. */
  addAll(objects: readonly Published[]): void {
    const { length } = this.#out;
    const guess = objects.length * (USUAL_IDENTITY_BYTES + (objects[0]?.state.class.rowBytes ?? 0));
    this.#out.claim(Math.min(guess, MOST_KEPT_BYTES));
    this.#out.length = length;
    objects.forEach((object) => this.add(object));
  }

  add({ state, handle, serial }: Published): void {
    const out = beginEntry(this.#out, Entry.add, handle);
    const { type, slots, rowBytes } = state.class;
    this.classes.add(type);
    out.varint(serial);
    out.varint(this.#types.classId(type));
    out.u32(state.id);
    out.string(state.name);
    const at = out.claim(TIME_BYTES);
    copyWords(state.view, state.offset + rowBytes, out.view, at, TIME_BYTES);
    for (const slot of slots) writeRun(out, state, slot);
  }

  update({ state, handle }: Published, mask: Int32Array): void {
    const out = this.#out;
    const runtimeClass = state.class;
    out.varint(handle);
    for (let word = 0; word < runtimeClass.maskWords; word++) {
      const bits = mask[word] as number;
      out.varint(bits);
      for (const run of runtimeClass.runs.of(word, bits) as Run[]) writeRun(out, state, run);
    }
  }

  events({ entries, start, end }: StagedEvents): void {
    const out = this.#out;
    if (end - start > MOST_COPIED_BY_WORDS) return out.raw(entries.bytes.subarray(start, end));
    const at = out.claim(end - start);
    copyWords(entries.view, start, out.view, at, end - start);
  }

  remove({ handle }: Published, withdrawn: boolean): void {
    beginEntry(this.#out, Entry.remove, handle).u8(+withdrawn);
  }
}

/** Writes the start of an entry other than an update. */
export function beginEntry(out: ByteWriter, kind: number, handle: number): ByteWriter {
  const at = out.claim(2);
  out.bytes[at] = 0;
  out.bytes[at + 1] = kind;
  out.varint(handle);
  return out;
}

function writeRun(out: ByteWriter, { held, words, offset: rowAt }: ObjectState, { size, offset }: Run): void {
  if (size < 0) return out.raw((held[offset] as HeldValue).bytes);
  let to = out.claim(size);
  const { view } = out;
  for (let from = (rowAt + offset) >> 2, end = to + size; to < end; to += 4) {
    view.setInt32(to, words[from++] as number, LITTLE_ENDIAN_HOST);
  }
}
