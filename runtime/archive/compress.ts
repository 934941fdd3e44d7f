import { createRequire } from 'node:module';
import type * as Lz4 from 'lz4-napi';

let library: typeof Lz4 | undefined;

/** Makes one LZ4 frame. The native library is loaded on first use, so that a machine without it can do all else. */
export function compress(bytes: Uint8Array): Buffer {
  library ??= createRequire(import.meta.url)('lz4-napi') as typeof Lz4;
  return library.compressFrameSync(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
}
