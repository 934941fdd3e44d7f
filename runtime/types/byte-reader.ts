import { SenError } from './errors.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const SHORT_TEXT = 12;

/** Reads what a `ByteWriter` wrote. Bytes that end too early or make no sense throw a `protocol` error. */
export class ByteReader {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  at = 0;
  /** How deep the value being read is nested. */
  depth = 0;

  constructor(bytes: Uint8Array) {
    // Node hands out Buffers, whose `slice` does not copy.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Passes over `count` bytes, and gives their offset. */
  advance(count: number): number {
    const at = this.at;
    if (count > this.bytes.length - at) this.#failShort(count);
    this.at = at + count;
    return at;
  }

  u8(): number {
    return this.view.getUint8(this.advance(1));
  }

  u32(): number {
    return this.view.getUint32(this.advance(4), true);
  }

  i64(): bigint {
    return this.view.getBigInt64(this.advance(8), true);
  }

  // The common lengths are kept short enough for V8 to inline.
  varint(): number {
    const { bytes, at } = this;
    const first = bytes[at] ?? 0x80;
    if (first < 0x80) {
      this.at = at + 1;
      return first;
    }
    const second = bytes[at + 1] ?? 0x80;
    if (second >= 0x80) return this.#longVarint();
    this.at = at + 2;
    return (first & 0x7f) | (second << 7);
  }

  /** The next bytes, shared with the input. */
  raw(count: number): Uint8Array {
    return this.bytes.subarray(this.advance(count), this.at);
  }

  block(): Uint8Array {
    return this.raw(this.varint());
  }

  string(): string {
    const count = this.varint();
    const start = this.advance(count);
    if (count <= SHORT_TEXT) {
      let text = '';
      for (let at = start; at < this.at && this.view.getInt8(at) >= 0; at++) {
        text += String.fromCharCode(this.view.getUint8(at));
      }
      if (text.length === count) return text;
    }
    return decoder.decode(this.bytes.subarray(start, this.at));
  }

  fail(problem: string): never {
    throw new SenError('protocol', `byte ${this.at}: ${problem}`);
  }

  #failShort(count: number): never {
    this.fail(`expected ${count} more bytes, found ${this.remaining}`);
  }

  #longVarint(): number {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = this.u8();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    for (let scale = 2 ** 28; scale < 2 ** 56; scale *= 0x80) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80 && value <= Number.MAX_SAFE_INTEGER) return value;
    }
    return this.fail('expected an integer below 2^53');
  }
}
