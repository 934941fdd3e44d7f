import { ByteReader } from '../types/byte-reader.js';
import type { Codec } from '../types/codec.js';
import { freeze } from '../types/freeze.js';
import type { HeldValue } from '../types/layout.js';

/** A value of unbounded size in its wire form. Reading it again costs nothing. */
export class HeldBytes implements HeldValue {
  readonly bytes: Uint8Array;
  readonly #codec: Codec;
  #value: unknown;

  constructor(codec: Codec, bytes: Uint8Array) {
    this.#codec = codec;
    this.bytes = bytes;
  }

  get value(): unknown {
    if (this.#value === undefined) this.#value = freeze(this.#codec.read(new ByteReader(this.bytes)));
    return this.#value;
  }
}

/** Whether two held values of one type are equal. */
export function sameHeld({ bytes: a }: HeldValue, { bytes: b }: HeldValue): boolean {
  if (a.length !== b.length) return false;
  let at = 0;
  if (a.length > 256) {
    const wordsOfA = new DataView(a.buffer, a.byteOffset);
    const wordsOfB = new DataView(b.buffer, b.byteOffset);
    while (at + 4 <= a.length && wordsOfA.getInt32(at, true) === wordsOfB.getInt32(at, true)) at += 4;
  }
  while (at < a.length && a[at] === b[at]) at++;
  return at === a.length;
}
