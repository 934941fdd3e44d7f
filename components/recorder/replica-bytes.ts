import { PROPERTIES_PER_MASK } from '../../runtime/archive/format.js';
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

function writeValue(out: ByteWriter, { view, offset: row, held }: Replica, { size, offset }: Slot): void {
  if (size < 0) return out.raw((held[offset] as HeldValue).bytes);
  const at = out.claim(size);
  copyWords(view, row + offset, out.view, at, size);
}
