import type { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';

/** The first byte of each message on a link, as docs/wire-protocol.md describes them. */
export const Message = {
  participant: 1,
  left: 2,
  ready: 3,
  types: 4,
  deliver: 5,
  fragment: 6,
  lastFragment: 7,
  ping: 8,
  pong: 9,
  tunnelOpen: 10,
  tunnelData: 11,
  tunnelClose: 12,
  clock: 13,
  go: 14,
  mark: 15,
  batch: 16,
} as const;

const MOST_LIST_ITEMS = 65_536;
/** Used only within `message`. A new writer costs several times what a short message does. */
const out = new ByteWriter();

/** A message of its tag and these fields: a number is a varint, a bigint an `i64`, and text is UTF-8 after its length. */
export function message(tag: number, ...fields: readonly (number | bigint | string)[]): Uint8Array {
  out.length = 0;
  out.u8(tag);
  for (const field of fields) {
    if (typeof field === 'number') out.varint(field);
    else if (typeof field === 'bigint') out.i64(field);
    else out.string(field);
  }
  return out.take();
}

/** Reads a count, and that many items. */
export function readList<T>(reader: ByteReader, readItem: () => T): T[] {
  const items: T[] = [];
  let count = reader.varint();
  if (count > MOST_LIST_ITEMS) reader.fail(`a list has at most ${MOST_LIST_ITEMS} items`);
  for (; count > 0; count--) items.push(readItem());
  return items;
}
