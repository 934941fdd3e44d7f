import { closeSync, fdatasync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { McapChunkBuilder, McapRecordBuilder } from '@mcap/core';
import { release } from '../node/allocator.js';
import { errnoOf } from '../node/errno.js';
import { ByteWriter } from '../types/byte-writer.js';
import { SenError } from '../types/errors.js';
import { encodeDescription, type ChunkPlace, type ObjectDefinition } from './chunk-description.js';
import { compress } from './compress.js';
import { Channel, RECORDING_FILE, TIMES_BYTES } from './format.js';
import { encodeGuide } from './guide.js';
import { encodeHead, encodeTail, mcapTime } from './mcap-parts.js';
import { ObjectIndexBuilder } from './object-index.js';

const CHUNK_BYTES = 1024 * 1024;
/** What a file system answers that has no such thing. */
const NO_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

/**
 * Writes the recording of an archive from encoded messages. It blocks, so the recorder runs it in a thread.
 * It uses the MCAP library's builders, as its `McapWriter` cannot be told to end a chunk.
 */
export class ArchiveWriter {
  readonly #file: number;
  readonly #chunk = new McapChunkBuilder({});
  readonly #records = new McapRecordBuilder();
  readonly #objectIndex: ObjectIndexBuilder | undefined;
  readonly #descriptions = new ByteWriter();
  readonly #chunkIndexes = new McapRecordBuilder();
  readonly #messageCounts = new Map<number, bigint>();
  #definitions = { firstClass: 0, classes: [] as string[], firstObject: 1, objects: [] as ObjectDefinition[] };
  #previousDescription: Uint8Array = new Uint8Array();
  /** The first message of the chunk that is being filled. */
  #opening: { readonly firstTime: bigint; readonly firstChannel: number } | undefined;
  #firstTime: bigint | undefined;
  #lastTime: bigint | undefined;
  #chunkCount = 0;
  /** The length and the CRC of the file without its tail. */
  #length = 0;
  #crc = 0;
  #hasTail = false;

  /** Starts the recording in a folder that has none. */
  constructor(folder: string, { indexObjects }: { readonly indexObjects: boolean }) {
    this.#objectIndex = indexObjects ? new ObjectIndexBuilder() : undefined;
    this.#file = openSync(join(folder, RECORDING_FILE), 'wx');
    try {
      this.#append(encodeHead());
      this.#append(encodeGuide(this.#length, []));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Defines the next class, from what `classDefinition` gives. */
  defineClass(definition: string): void {
    this.#definitions.classes.push(definition);
  }

  /** Defines the next object. */
  defineObject(object: ObjectDefinition): void {
    this.#definitions.objects.push(object);
  }

  /** Adds a message, whose data begins with its two times. `objects` are those that a commit mentions. */
  add(channel: number, data: Uint8Array, objects: ArrayLike<number> = []): void {
    const times = new DataView(data.buffer, data.byteOffset, TIMES_BYTES);
    const time = times.getBigInt64(0, true);
    if (time < (this.#lastTime ?? time)) throw new SenError('invalid-argument', 'the time of a recording went back');
    if (channel !== Channel.commits) this.flush();
    this.#opening ??= { firstTime: time, firstChannel: channel };
    this.#firstTime ??= time;
    this.#lastTime = time;
    const publishTime = mcapTime(times.getBigInt64(8, true));
    this.#chunk.addMessage({ channelId: channel, sequence: 0, logTime: mcapTime(time), publishTime, data });
    this.#messageCounts.set(channel, (this.#messageCounts.get(channel) ?? 0n) + 1n);
    this.#objectIndex?.add(objects);
    if (this.#chunk.byteLength >= CHUNK_BYTES) this.flush();
  }

  /** Ends the chunk, so that its messages are in the file. */
  flush(): void {
    if (!this.#opening) return;
    const { messageStartTime, messageEndTime, buffer: plain } = this.#chunk;
    const shared = { messageStartTime, messageEndTime, compression: 'lz4', uncompressedSize: BigInt(plain.length) };
    const frame = compress(plain);
    const records = this.#records;
    records.reset();
    const chunkLength = records.writeChunk({ ...shared, uncompressedCrc: crc32(plain), records: frame });
    const indexOffsets = [...this.#chunk.indices].map((index) => {
      const offset = records.length;
      records.writeMessageIndex(index);
      return [index.channelId, offset] as const;
    });
    const stored = records.buffer;
    const chunkStart = this.#appendGuide(Number(chunkLength), stored, this.#opening);
    this.#append(stored);
    release(plain, stored);
    this.#chunkIndexes.writeChunkIndex({
      ...shared,
      chunkStartOffset: BigInt(chunkStart),
      chunkLength,
      messageIndexOffsets: new Map(indexOffsets.map(([channel, offset]) => [channel, BigInt(chunkStart + offset)])),
      messageIndexLength: BigInt(records.length) - chunkLength,
      compressedSize: BigInt(frame.length),
    });
    this.#chunkCount++;
    this.#chunk.reset();
    this.#opening = undefined;
  }

  /** Resolves when what has been written is on the disk, where it outlasts a power cut. */
  async sync(): Promise<void> {
    try {
      await promisify(fdatasync)(this.#file);
    } catch (error) {
      if (!NO_SYNC.includes(errnoOf(error) ?? '')) throw error;
    }
  }

  /** Makes the file a finished one. More may be added afterwards, which takes the tail off again. */
  finish(): void {
    this.flush();
    if (this.#hasTail) return;
    this.#hasTail = true;
    this.#write(
      encodeTail({
        length: this.#length,
        crc: this.#crc,
        descriptions: this.#descriptions.written(),
        chunkIndexes: this.#chunkIndexes.buffer,
        chunkCount: this.#chunkCount,
        messageCounts: this.#messageCounts,
        firstTime: this.#firstTime ?? 0n,
        lastTime: this.#lastTime ?? 0n,
      }),
    );
  }

  /** Closes the file as it is. */
  close(): void {
    closeSync(this.#file);
  }

  /** Gives the offset at which the chunk must follow. */
  #appendGuide(
    chunkLength: number,
    stored: Uint8Array,
    opening: Pick<ChunkPlace, 'firstTime' | 'firstChannel'>,
  ): number {
    const start = this.#length;
    const definitions = this.#definitions;
    const lastTime = this.#lastTime as bigint;
    const known = { ...opening, start, lastTime, crc: crc32(stored), objectIndex: this.#objectIndex?.take() };
    const describe = (chunkStart: number): Uint8Array => {
      const place = { ...known, chunkStart, chunkEnd: chunkStart + chunkLength, end: chunkStart + stored.length };
      return encodeDescription({ place, definitions });
    };
    const chunkStart = start + encodeGuide(start, []).length + this.#previousDescription.length + describe(0).length;
    const description = describe(chunkStart);
    this.#append(encodeGuide(start, [this.#previousDescription, description]));
    this.#descriptions.raw(description);
    this.#previousDescription = description;
    const firstClass = definitions.firstClass + definitions.classes.length;
    const firstObject = definitions.firstObject + definitions.objects.length;
    this.#definitions = { firstClass, classes: [], firstObject, objects: [] };
    return chunkStart;
  }

  #append(bytes: Uint8Array): void {
    if (this.#hasTail) ftruncateSync(this.#file, this.#length);
    this.#hasTail = false;
    this.#write(bytes);
    this.#length += bytes.length;
    this.#crc = crc32(bytes, this.#crc);
  }

  #write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.#file, bytes, done, bytes.length - done, this.#length + done);
    }
  }
}
