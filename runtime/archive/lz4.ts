import { createRequire } from 'node:module';
import type * as Lz4 from 'lz4-napi';

let library: typeof Lz4 | undefined;

/** The native library, which is loaded on first use: a summary needs none of it. */
function lz4(): typeof Lz4 {
  return (library ??= createRequire(import.meta.url)('lz4-napi') as typeof Lz4);
}

/** Makes one LZ4 frame. */
export function compress(bytes: Uint8Array): Buffer {
  return lz4().compressFrameSync(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
}

/** Undoes `compress`, unless the frame makes no sense. */
export function decompress(frame: Buffer): Buffer | undefined {
  const { decompressFrameSync } = lz4(); // A library that does not load is no damage.
  try {
    return decompressFrameSync(frame);
  } catch {
    return undefined;
  }
}
