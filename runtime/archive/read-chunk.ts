import { crc32 } from 'node:zlib';
import { ByteReader } from '../types/byte-reader.js';
import type { ChunkPlace } from './chunk-description.js';
import { RECORD_HEAD_BYTES } from './format.js';
import { indexOfGuide } from './guide.js';
import { decompress } from './lz4.js';
import { entriesOf } from './read-catalog.js';
import type { RecordingFile } from './recording-file.js';

/** A Chunk record's two times and the size of its records. */
const BEFORE_CRC_BYTES = RECORD_HEAD_BYTES + 24;

/** The records of a chunk, unless they are lost. All damage around them is reported. */
export function readChunk(file: RecordingFile, place: ChunkPlace): Uint8Array | undefined {
  const { start, chunkStart, chunkEnd, end } = place;
  const bytes = file.read(start, end);
  const stored = bytes.subarray(chunkStart - start);
  if (!indexOfGuide(bytes.subarray(0, chunkStart - start), start)) {
    file.report(start, chunkStart, 'the guide to a chunk is damaged; no entry is missing');
  }
  const records = unpack(stored.subarray(0, chunkEnd - chunkStart));
  if (!records) file.report(chunkStart, chunkEnd, `a chunk is damaged; ${entriesOf(place)} are missing`);
  else if (end <= file.size && crc32(stored) !== place.crc) {
    file.report(chunkStart, end, 'the bytes around a chunk are damaged; no entry is missing');
  }
  return records;
}

function unpack(record: Buffer): Uint8Array | undefined {
  const reader = new ByteReader(record);
  let crc: number;
  let frame: Buffer;
  try {
    reader.advance(BEFORE_CRC_BYTES);
    crc = reader.u32();
    reader.advance(reader.u32());
    frame = record.subarray(reader.advance(Number(BigInt.asUintN(64, reader.i64()))), reader.at);
  } catch {
    return undefined;
  }
  const records = decompress(frame);
  return records && crc32(records) === crc ? records : undefined;
}
