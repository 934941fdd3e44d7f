import { Opcode } from '@mcap/core';
import { ByteReader } from '../types/byte-reader.js';
import { messageOf } from '../types/errors.js';
import type { Catalog } from './catalog.js';
import type { ChunkPlace } from './chunk-description.js';
import { EntryDecoder } from './decode-entry.js';
import type { ArchivedObject, Entry } from './entries.js';
import { Channel } from './format.js';
import { mentions } from './object-index.js';
import { entriesOf } from './read-catalog.js';
import { readChunk } from './read-chunk.js';
import type { RecordingFile } from './recording-file.js';

/** Which entries to read. */
export interface EntryFilter {
  /** The earliest and the latest time, both included. */
  readonly from?: bigint | undefined;
  readonly to?: bigint | undefined;
  /** Only the entries of this object, and no keyframes. It is one of the archive's `objects`. */
  readonly object?: ArchivedObject | undefined;
}

/** A Message record's sequence number and MCAP's two times. */
const UNUSED_BYTES = 20;

/** Reads entries in order, and holds one chunk at a time. It is no generator, as those are much slower. */
export class Cursor implements IterableIterator<Entry> {
  readonly #file: RecordingFile;
  readonly #chunks: readonly ChunkPlace[];
  readonly #decoder: EntryDecoder;
  readonly #filter: EntryFilter;
  #nextChunk: number;
  #reader = new ByteReader(new Uint8Array());
  /** The end of the commit that is being read. */
  #end = 0;
  #time = 0n;
  #commitTime = 0n;
  /** While it is set, the next checkpoint is shown as a keyframe, as the reader does not have the whole state. */
  #needsState: boolean;

  constructor(file: RecordingFile, catalog: Catalog, firstChunk: number, filter: EntryFilter, needsState = false) {
    this.#file = file;
    this.#chunks = catalog.chunks;
    this.#decoder = new EntryDecoder(catalog);
    this.#nextChunk = firstChunk;
    this.#filter = filter;
    this.#needsState = needsState;
  }

  /** Whether the entry that `next` gave last was the last of its commit. */
  get endsCommit(): boolean {
    return this.#reader.at >= this.#end;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Entry, undefined> {
    do {
      try {
        const value = this.#nextOfChunk();
        if (value !== undefined) return { done: false, value };
      } catch (error) {
        const place = this.#chunks[this.#nextChunk - 1] as ChunkPlace;
        const problem = `a chunk does not decode (${messageOf(error)}); some of ${entriesOf(place)} are missing`;
        this.#leaveChunk();
        this.#needsState = true;
        this.#file.report(place.chunkStart, place.chunkEnd, problem);
      }
    } while (this.#enterChunk());
    return { done: true, value: undefined };
  }

  #nextOfChunk(): Entry | undefined {
    const reader = this.#reader;
    const { object } = this.#filter;
    for (;;) {
      while (reader.at < this.#end) {
        const entry = this.#decoder.entry(reader, this.#time, this.#commitTime);
        if (reader.at > this.#end) reader.fail('an entry runs past the end of its commit');
        if (object === undefined || entry.object === object) return entry;
      }
      if (reader.remaining === 0) return undefined;
      const keyframe = this.#enterRecord(reader);
      if (keyframe) return keyframe;
    }
  }

  /** Stops at the first entry of a commit that is wanted, and passes over any other record. */
  #enterRecord(reader: ByteReader): Entry | undefined {
    const { from, to, object } = this.#filter;
    const opcode = reader.u8();
    const start = reader.advance(reader.u32() + reader.u32() * 2 ** 32);
    const end = (this.#end = reader.at);
    if (opcode !== Opcode.MESSAGE) return undefined;
    reader.at = start;
    const channel = reader.u8() | (reader.u8() << 8);
    const isState = channel === Channel.keyframes || (channel === Channel.checkpoints && this.#needsState);
    if (channel === Channel.commits || (isState && !object)) {
      reader.advance(UNUSED_BYTES);
      const time = (this.#time = reader.i64());
      const commitTime = (this.#commitTime = reader.i64());
      if (time >= (from ?? time) && time <= (to ?? time)) {
        if (!isState) return undefined;
        const snapshots = this.#decoder.snapshots(reader, end);
        if (reader.at > end) reader.fail('an object runs past the end of its keyframe');
        this.#needsState = false;
        return { kind: 'keyframe', time, commitTime, snapshots };
      }
    }
    reader.at = end;
    return undefined;
  }

  #enterChunk(): boolean {
    const { to, object } = this.#filter;
    this.#leaveChunk();
    for (let place; (place = this.#chunks[this.#nextChunk]) && place.firstTime <= (to ?? place.firstTime);) {
      this.#nextChunk++;
      if (object && place.objectIndex && !mentions(place.objectIndex, object.number)) continue;
      const records = readChunk(this.#file, place);
      this.#needsState ||= !records;
      if (!records) continue;
      this.#reader = new ByteReader(records);
      return true;
    }
    return false;
  }

  #leaveChunk(): void {
    this.#reader = new ByteReader(new Uint8Array());
    this.#end = 0;
  }
}
