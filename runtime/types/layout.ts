import type { ClassType, Property } from './descriptors.js';
import { fixedSize } from './fixed-size.js';
import { memoize } from './memoize.js';

/** How many properties share one word of a change mask. It keeps each word a small integer for V8. */
export const MASK_BITS = 30;

/** Where the value of one property lives. */
export interface Slot {
  readonly property: Property;
  /** Its place among the class's properties. */
  readonly index: number;
  /** The bytes of its wire form, or -1 if it is held by reference. */
  readonly size: number;
  /** Its offset from the start of a row, or its index in `Row.held`. */
  readonly offset: number;
}

/** How the objects of one class are stored. */
export interface Layout {
  readonly type: ClassType;
  readonly slots: readonly Slot[];
  readonly rowBytes: number;
  readonly heldCount: number;
  readonly maskWords: number;
}

/** A value of unbounded size, which never changes. `value` is frozen, and decoded when it is first read. */
export interface HeldValue {
  readonly bytes: Uint8Array;
  readonly value: unknown;
}

/** The committed state of one object. */
export interface Row {
  readonly name: string;
  readonly id: number;
  readonly view: DataView;
  readonly offset: number;
  readonly held: readonly HeldValue[];
}

/** The layout of a class. Slots start at multiples of four bytes, so that they are compared and copied by words. */
export const layoutOf = memoize((type: ClassType): Layout => {
  let rowBytes = 0;
  let heldCount = 0;
  const slots = type.properties.map((property, index): Slot => {
    const size = fixedSize(property.type);
    if (size === undefined) return { property, index, size: -1, offset: heldCount++ };
    const offset = rowBytes;
    rowBytes += (size + 3) & ~3;
    return { property, index, size, offset };
  });
  return { type, slots, rowBytes, heldCount, maskWords: Math.ceil(slots.length / MASK_BITS) };
});
