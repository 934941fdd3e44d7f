import type { ByteReader } from '../../runtime/types/byte-reader.js';
import { ByteWriter } from '../../runtime/types/byte-writer.js';

/** The first byte of what a kernel publishes to one other or to all, as docs/nats.md describes them. */
export const Packet = {
  here: 1,
  close: 2,
  piece: 3,
  lastPiece: 4,
  check: 5,
  checked: 6,
  join: 7,
  joined: 8,
  leave: 9,
} as const;

/** Room for the fields in front of a piece, which the server counts as payload too. */
export const HEADER_BYTES = 128;

/** What a packet to a group tells one member. */
export interface Place {
  /** The number of the last packet that it was sent, or 0 if this one is not for it. */
  readonly previous: number;
  /** What its message has in front of the bytes that all share. */
  readonly head: Uint8Array;
}

/** No bytes. */
export const EMPTY: Uint8Array = new Uint8Array();
/** The place of a slot that a packet is not for. */
export const NO_PLACE: Place = { previous: 0, head: EMPTY };

/** Writes the place of each slot. Neighbours mostly have the same, so a packet does not grow with its group. */
export function writePlaces(places: readonly Place[]): Uint8Array {
  const out = new ByteWriter();
  let count = 0;
  for (const [slot, { previous, head }] of places.entries()) {
    count++;
    const next = places[slot + 1];
    if (next?.previous === previous && Buffer.compare(next.head, head) === 0) continue;
    out.varint(count);
    out.varint(previous);
    out.block(head);
    count = 0;
  }
  out.varint(0);
  return out.written();
}

/** Reads past all places, and gives that of one slot. */
export function readPlace(reader: ByteReader, slot: number): Place {
  let found = NO_PLACE;
  for (let first = 0, count = reader.varint(); count > 0; first += count, count = reader.varint()) {
    const place = { previous: reader.varint(), head: reader.raw(reader.varint()) };
    if (slot >= first && slot < first + count) found = place;
  }
  return found;
}

/** Cuts bytes into at least one piece, each of at most `size`. */
export function piecesOf(bytes: Uint8Array, size: number): Uint8Array[] {
  if (bytes.length <= size) return [bytes];
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}
