const encoder = new TextEncoder();

/** Room kept past the end, so that a value can be copied by whole words. */
const SLACK = 4;
const SHORT_TEXT = 64;

/** Appends little-endian data to a buffer that grows. */
export class ByteWriter {
  bytes: Uint8Array;
  view: DataView;
  length = 0;
  /** How deep the value being written is nested. */
  depth = 0;

  constructor(capacity = 60) {
    this.bytes = new Uint8Array(capacity + SLACK);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Appends `count` bytes of any content, and gives their offset. It may replace `bytes` and `view`. */
  claim(count: number): number {
    const at = this.length;
    this.length = at + count;
    if (this.length + SLACK > this.bytes.length) this.#grow(at);
    return at;
  }

  u8(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  u32(value: number): void {
    const at = this.claim(4);
    this.view.setUint32(at, value, true);
  }

  i64(value: bigint): void {
    const at = this.claim(8);
    this.view.setBigInt64(at, value, true);
  }

  /** An unsigned integer below 2^53, seven bits to a byte, the lowest first. */
  varint(value: number): void {
    if (value >= 0x4000) return this.#longVarint(value);
    const at = this.claim(2);
    const isLong = value > 0x7f;
    this.bytes[at] = isLong ? value | 0x80 : value;
    this.bytes[at + 1] = value >> 7;
    if (!isLong) this.length = at + 1;
  }

  #longVarint(value: number): void {
    let at = this.claim(8);
    const bytes = this.bytes;
    for (; value > 0x7fffffff; value = Math.floor(value / 0x80)) bytes[at++] = (value % 0x80) | 0x80;
    for (; value > 0x7f; value >>= 7) bytes[at++] = value | 0x80;
    bytes[at] = value;
    this.length = at + 1;
  }

  raw(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Bytes after their count. */
  block(bytes: Uint8Array): void {
    this.varint(bytes.length);
    this.raw(bytes);
  }

  /** UTF-8 after its count of bytes. */
  string(text: string): void {
    if (text.length > SHORT_TEXT || !this.#ascii(text)) this.block(encoder.encode(text));
  }

  /** What was written, valid until the next write. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** A copy of what was written. The writer is empty afterwards. */
  take(): Uint8Array {
    const bytes = this.bytes.slice(0, this.length);
    this.length = 0;
    return bytes;
  }

  // For short text, a loop is several times faster than a call into the encoder.
  #ascii(text: string): boolean {
    const start = this.claim(text.length + 1);
    const bytes = this.bytes;
    bytes[start] = text.length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) {
        this.length = start;
        return false;
      }
      bytes[start + 1 + i] = code;
    }
    return true;
  }

  #grow(used: number): void {
    const bytes = new Uint8Array(Math.max(this.length + SLACK, this.bytes.length * 2));
    bytes.set(this.bytes.subarray(0, used));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/** Copies `size` bytes, and up to three more: both sides must have that room. */
export function copyWords(from: DataView, fromAt: number, to: DataView, toAt: number, size: number): void {
  for (let i = 0; i < size; i += 4) to.setInt32(toAt + i, from.getInt32(fromAt + i, true), true);
}

/** Copies exactly `size` bytes. */
export function copyBytes(from: DataView, fromAt: number, to: DataView, toAt: number, size: number): void {
  const whole = size & ~3;
  copyWords(from, fromAt, to, toAt, whole);
  for (let i = whole; i < size; i++) to.setUint8(toAt + i, from.getUint8(fromAt + i));
}

/** The parts, one after the other, in new bytes. */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const all = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

/** The same bytes, copied if they would keep a much larger buffer alive. */
export function unshared(bytes: Uint8Array): Uint8Array {
  return 2 * bytes.length > bytes.buffer.byteLength ? bytes : bytes.slice();
}
