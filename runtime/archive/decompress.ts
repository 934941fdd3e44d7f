// The library that compresses cannot serve here: what it returns is freed only when the event loop turns, so a loop over
// an archive would keep every chunk in memory.
import { ByteReader } from '../types/byte-reader.js';

const MAGIC = 0x184d2204;
const HAS_CONTENT_SIZE = 0x08;
const HAS_BLOCK_CHECKSUMS = 0x10;
const IS_STORED = 2 ** 31;
const LEAST_MATCH = 4;
/** No byte of a frame stands for more. */
const MOST_RATIO = 255;
/** Short runs are copied by whole words, which may pass their end. */
const SLACK = 4;
const MOST_COPIED_BY_WORDS = 64;

/** Decodes an LZ4 frame of `size` bytes, and throws if it is none. Its checksums are left to the chunk's CRC. */
export function decompress(frame: Uint8Array, size: number): Uint8Array {
  const reader = new ByteReader(frame);
  if (reader.u32() !== MAGIC || size > MOST_RATIO * frame.length) reader.fail('expected an LZ4 frame');
  const flags = reader.u8();
  reader.advance(flags & HAS_CONTENT_SIZE ? 10 : 2);
  const out = new Uint8Array(size + SLACK);
  let length = 0;
  for (let head = reader.u32(); head !== 0; head = reader.u32()) {
    const block = reader.raw(head % IS_STORED);
    if (head >= IS_STORED) out.set(block, length);
    length = head >= IS_STORED ? length + block.length : decodeBlock(block, out, length);
    if (flags & HAS_BLOCK_CHECKSUMS) reader.advance(4);
  }
  if (length !== size) reader.fail(`expected ${size} bytes in the frame, found ${length}`);
  return out.subarray(0, size);
}

/** Gives the new length of the output. The views throw where a wrong count or distance leads outside them. */
function decodeBlock(block: Uint8Array, out: Uint8Array, length: number): number {
  const from = new DataView(block.buffer, block.byteOffset, block.length);
  const to = new DataView(out.buffer);
  for (let at = 0; ;) {
    const token = from.getUint8(at++);
    let count = token >> 4;
    if (count === 15) for (let more = 255; more === 255; count += more) more = from.getUint8(at++);
    if (count > MOST_COPIED_BY_WORDS || at + count + SLACK > block.length)
      out.set(block.subarray(at, at + count), length);
    else for (let i = 0; i < count; i += 4) to.setInt32(length + i, from.getInt32(at + i, true), true);
    at += count;
    length += count;
    if (at === block.length) return length;

    const distance = from.getUint16(at, true);
    at += 2;
    count = token & 15;
    if (count === 15) for (let more = 255; more === 255; count += more) more = from.getUint8(at++);
    const end = length + count + LEAST_MATCH;
    if (distance >= 4) for (let i = length; i < end; i += 4) to.setInt32(i, to.getInt32(i - distance, true), true);
    else for (let i = length; i < end; i++) to.setUint8(i, to.getUint8(i - distance));
    length = end;
  }
}
