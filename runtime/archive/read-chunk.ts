import { crc32 } from 'node:zlib';
import { release } from '../node/allocator.js';
import { ByteReader } from '../types/byte-reader.js';
import type { ChunkPlace } from './chunk-description.js';
import { decompress } from './decompress.js';
import { RECORD_HEAD_BYTES } from './format.js';
import { indexOfGuide } from './guide.js';
import { entriesOf } from './read-catalog.js';
import type { RecordingFile } from './recording-file.js';

/** A Chunk record's two times. */
const BEFORE_SIZE_BYTES = RECORD_HEAD_BYTES + 16;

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
  release(bytes);
  return records;
}

function unpack(record: Buffer): Uint8Array | undefined {
  const reader = new ByteReader(record);
  const u64 = (): number => reader.u32() + reader.u32() * 2 ** 32;
  try {
    reader.advance(BEFORE_SIZE_BYTES);
    const [size, crc] = [u64(), reader.u32()];
    reader.advance(reader.u32());
    const records = decompress(reader.raw(u64()), size);
    return crc32(records) === crc ? records : undefined;
  } catch {
    return undefined;
  }
}
