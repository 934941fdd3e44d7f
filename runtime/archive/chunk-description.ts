import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';
import { SenError } from '../types/errors.js';
import { FORMAT_VERSION } from './format.js';

/** An object as a recording defines it. */
export interface ObjectDefinition {
  readonly classNumber: number;
  readonly id: number;
  readonly bus: string;
  readonly name: string;
}

/** Where a chunk is, and what a reader must know to skip it. */
export interface ChunkPlace {
  /** The offset of its guide. */
  readonly start: number;
  readonly chunkStart: number;
  readonly chunkEnd: number;
  /** The end of its message indexes. */
  readonly end: number;
  readonly crc: number;
  readonly firstTime: bigint;
  readonly lastTime: bigint;
  readonly firstChannel: number;
  readonly objectIndex: Uint8Array | undefined;
}

/** The classes and objects that are new in a chunk. */
export interface Definitions {
  readonly firstClass: number;
  readonly classes: readonly string[];
  readonly firstObject: number;
  readonly objects: readonly ObjectDefinition[];
}

/** What an index says of one chunk. */
export interface ChunkDescription {
  readonly place: ChunkPlace;
  readonly definitions: Definitions;
}

/** Encodes a description as a block. Its length does not depend on its offsets. */
export function encodeDescription({ place, definitions }: ChunkDescription): Uint8Array {
  const out = new ByteWriter();
  for (const offset of [place.start, place.chunkStart, place.chunkEnd, place.end]) out.i64(BigInt(offset));
  out.u32(place.crc);
  out.i64(place.firstTime);
  out.i64(place.lastTime);
  out.u8(place.firstChannel);
  out.varint(definitions.firstClass);
  out.varint(definitions.classes.length);
  for (const json of definitions.classes) out.string(json);
  out.varint(definitions.firstObject);
  out.varint(definitions.objects.length);
  for (const { classNumber, id, bus, name } of definitions.objects) {
    out.varint(classNumber);
    out.u32(id);
    out.string(bus);
    out.string(name);
  }
  out.block(place.objectIndex ?? new Uint8Array());
  const block = new ByteWriter(out.length + 8);
  block.block(out.written());
  return block.written();
}

/** The descriptions of an index. One of another format version throws `not-implemented`. */
export function* decodeIndex(index: Uint8Array): Generator<ChunkDescription> {
  const reader = new ByteReader(index);
  const version = reader.varint();
  if (version !== FORMAT_VERSION) {
    const problem = `it has format version ${version}, and this release of sen-ts reads only version ${FORMAT_VERSION}`;
    throw new SenError('not-implemented', problem);
  }
  while (reader.remaining > 0) {
    const start = reader.advance(reader.varint());
    const end = reader.at;
    reader.at = start;
    const description = decodeDescription(reader);
    if (reader.at > end) reader.fail('a description runs past its end');
    reader.at = end;
    yield description;
  }
}

function decodeDescription(reader: ByteReader): ChunkDescription {
  const offset = (): number => reader.u32() + reader.u32() * 2 ** 32;
  const [start, chunkStart, chunkEnd, end] = [offset(), offset(), offset(), offset()];
  if (!(start < chunkStart && chunkStart < chunkEnd && chunkEnd <= end)) reader.fail('offsets are out of order');
  const [crc, firstTime, lastTime, firstChannel] = [reader.u32(), reader.i64(), reader.i64(), reader.u8()];
  const definitions = {
    firstClass: reader.varint(),
    classes: listOf(reader, () => reader.string()),
    firstObject: reader.varint(),
    objects: listOf(reader, () => ({
      classNumber: reader.varint(),
      id: reader.u32(),
      bus: reader.string(),
      name: reader.string(),
    })),
  };
  const runs = reader.block();
  const objectIndex = runs.length > 0 ? runs.slice() : undefined;
  const place = { start, chunkStart, chunkEnd, end, crc, firstTime, lastTime, firstChannel, objectIndex };
  return { place, definitions };
}

function listOf<T>(reader: ByteReader, read: () => T): T[] {
  const items: T[] = [];
  for (let count = reader.varint(); count > 0; count--) items.push(read());
  return items;
}
