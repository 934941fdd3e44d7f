import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';

/** Gathers the objects that one chunk mentions. Its cost follows those, and not all that the recording has had. */
export class ObjectIndexBuilder {
  #isMentioned = new Uint8Array(1024);
  #mentioned: number[] = [];

  add(objects: ArrayLike<number>): void {
    for (let at = 0; at < objects.length; at++) {
      const object = objects[at] as number;
      if (object >= this.#isMentioned.length) this.#grow(object);
      if (this.#isMentioned[object] === 1) continue;
      this.#isMentioned[object] = 1;
      this.#mentioned.push(object);
    }
  }

  /** Encodes the index, and starts the next. */
  take(): Uint8Array {
    const runs: { skip: number; take: number }[] = [];
    let next = 0;
    for (const object of new Uint32Array(this.#mentioned).sort()) {
      this.#isMentioned[object] = 0;
      const last = runs[runs.length - 1];
      if (last && object === next) last.take++;
      else runs.push({ skip: object - next, take: 1 });
      next = object + 1;
    }
    this.#mentioned = [];
    const out = new ByteWriter();
    out.varint(runs.length);
    for (const { skip, take } of runs) {
      out.varint(skip);
      out.varint(take);
    }
    return out.written();
  }

  #grow(object: number): void {
    const grown = new Uint8Array(2 * object);
    grown.set(this.#isMentioned);
    this.#isMentioned = grown;
  }
}

/** Whether a chunk's object index lists an object. */
export function mentions(index: Uint8Array, object: number): boolean {
  const reader = new ByteReader(index);
  for (let runs = reader.varint(), next = 0; runs > 0; runs--) {
    next += reader.varint();
    if (object < next) return false;
    next += reader.varint();
    if (object < next) return true;
  }
  return false;
}
