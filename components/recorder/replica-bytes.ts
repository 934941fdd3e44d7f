import { PROPERTIES_PER_MASK } from '../../runtime/archive/format.js';
import { sameHeld } from '../../runtime/object/held-bytes.js';
import type { Replica } from '../../runtime/object/replica.js';
import { copyWords, type ByteWriter } from '../../runtime/types/byte-writer.js';
import type { HeldValue, Slot } from '../../runtime/types/layout.js';

/** Writes the values of all properties. */
export function writeValues(out: ByteWriter, replica: Replica): void {
  for (const slot of replica.class.slots) writeValue(out, replica, slot);
}

/** Writes the masks and values of a change. */
export function writeChange(out: ByteWriter, replica: Replica, mask: Int32Array): void {
  for (const slot of replica.class.slots) {
    const bits = mask[Math.floor(slot.index / PROPERTIES_PER_MASK)] as number;
    const bit = slot.index % PROPERTIES_PER_MASK;
    if (bit === 0) out.varint(bits);
    if ((bits >> bit) & 1) writeValue(out, replica, slot);
  }
}

/** The mask of the properties in which two replicas of one object differ, if there are any. */
export function differences(a: Replica, b: Replica): Int32Array | undefined {
  const indexes = a.class.slots.filter((slot) => !isSame(a, b, slot)).map(({ index }) => index);
  return indexes.length > 0 ? a.class.maskOf(indexes) : undefined;
}

function writeValue(out: ByteWriter, { view, offset: row, held }: Replica, { size, offset }: Slot): void {
  if (size < 0) return out.raw((held[offset] as HeldValue).bytes);
  const at = out.claim(size);
  copyWords(view, row + offset, out.view, at, size);
}

function isSame(a: Replica, b: Replica, { size, offset }: Slot): boolean {
  if (size < 0) return sameHeld(a.held[offset] as HeldValue, b.held[offset] as HeldValue);
  for (let at = offset; at < offset + size; at++) {
    if (a.view.getUint8(a.offset + at) !== b.view.getUint8(b.offset + at)) return false;
  }
  return true;
}
