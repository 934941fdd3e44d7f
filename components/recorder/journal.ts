import { EntryTag } from '../../runtime/archive/format.js';
import type { Feed } from '../../runtime/bus/feed.js';
import type { MergedSink, Tapped } from '../../runtime/bus/merging-tap.js';
import { addBits } from '../../runtime/object/runtime-class.js';
import type { ByteReader } from '../../runtime/types/byte-reader.js';
import { copyWords, type ByteWriter } from '../../runtime/types/byte-writer.js';
import type { BatchBuilder } from './batch.js';
import { writeChange, writeValues } from './replica-bytes.js';

const MOST_COPIED_BY_WORDS = 256;

/**
 * Writes what happens to objects as entries. An object's `number` is 0 until its creation is written. While it is
 * stopped, it notes only what `resume` needs to catch up: in `stale`, the properties that have changed.
 */
export class Journal implements MergedSink {
  isStopped = false;
  readonly #batch: BatchBuilder;
  readonly #live = new Set<Tapped>();
  readonly #lostKernels = new Set<string>();
  #goneWhileStopped: Tapped[] = [];
  #commitTime: bigint | undefined;

  constructor(batch: BatchBuilder) {
    this.#batch = batch;
  }

  nextCommit(time?: bigint): void {
    this.#batch.endCommit();
    this.#commitTime = time;
  }

  create(object: Tapped): void {
    this.#live.add(object);
    if (this.isStopped) return;
    const { replica } = object;
    object.number = this.#batch.define(replica.class.type, replica.id, replica.origin.bus, replica.name);
    writeValues(this.#entry(object, EntryTag.creation), replica);
  }

  change(object: Tapped, mask: Int32Array): void {
    if (!this.isStopped) return writeChange(this.#entry(object), object.replica, mask);
    const stale = (object.stale ??= new Int32Array(object.replica.class.maskWords));
    for (let word = 0; word < stale.length; word++) addBits(stale, word, mask[word] as number);
  }

  // The bytes of a frame are those of the archive too.
  copyChange(object: Tapped, mask: Int32Array, frame: ByteReader, start: number): void {
    if (this.isStopped) this.change(object, mask);
    else copy(this.#entry(object), frame, start);
  }

  copyEvent(object: Tapped, event: number, frame: ByteReader, start: number): void {
    if (this.isStopped) return;
    const out = this.#entry(object, EntryTag.event);
    out.varint(event);
    copy(out, frame, start);
  }

  delete(object: Tapped): void {
    this.#live.delete(object);
    // No commit has removed it.
    if (!this.isStopped && this.#commitTime === undefined)
      this.#lostKernels.add((object.replica.origin as Feed).contact.route.node.appName);
    if (!this.isStopped) this.#entry(object, EntryTag.deletion);
    else if (object.number !== 0) this.#goneWhileStopped.push(object);
  }

  /** Writes, as one commit, how the objects differ from when it was stopped. */
  resume(): void {
    this.isStopped = false;
    this.nextCommit();
    for (const object of this.#goneWhileStopped) this.#entry(object, EntryTag.deletion);
    this.#goneWhileStopped = [];
    for (const object of this.#live) {
      if (object.number === 0) this.create(object);
      else if (object.stale) this.change(object, object.stale);
      object.stale = undefined;
    }
    this.nextCommit();
  }

  /** The names of the kernels whose objects went with their link, since the last call. */
  takeLostKernels(): string[] {
    const names = [...this.#lostKernels];
    this.#lostKernels.clear();
    return names;
  }

  /** Writes all objects, as a keyframe has them. */
  writeState(out: ByteWriter): void {
    for (const { number, replica } of this.#live) {
      out.varint(number);
      writeValues(out, replica);
    }
  }

  #entry({ number, replica }: Tapped, tag?: number): ByteWriter {
    const batch = this.#batch;
    if (!batch.isInCommit) {
      batch.beginCommit({ publisher: (replica.origin as Feed).contact, commitTime: this.#commitTime });
    }
    const out = batch.entry(number);
    if (tag !== undefined) {
      out.u8(0);
      out.u8(tag);
    }
    out.varint(number);
    return out;
  }
}

function copy(out: ByteWriter, frame: ByteReader, start: number): void {
  const size = frame.at - start;
  if (size > MOST_COPIED_BY_WORDS || frame.remaining < 4) return out.raw(frame.bytes.subarray(start, frame.at));
  const at = out.claim(size);
  copyWords(frame.view, start, out.view, at, size);
}
