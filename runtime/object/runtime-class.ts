import { codecOf, type Codec } from '../types/codec.js';
import type { ClassType, Method, Property } from '../types/descriptors.js';
import { fixedCodec, takesAnyBytes, type FixedCodec } from '../types/fixed-codec.js';
import { layoutOf, MASK_BITS, type Layout, type Slot } from '../types/layout.js';
import { memoize } from '../types/memoize.js';
import { ArgumentList } from './argument-list.js';
import { RowPool } from './row-pool.js';
import { SlotRuns, type Run } from './slot-runs.js';

/** The bytes of a commit time, which follows the values in every row. */
export const TIME_BYTES = 8;

/** A slot with its codecs. */
export interface StoredSlot extends Slot, Run {
  readonly codec: Codec;
  /** Present unless the value is held by reference. */
  readonly fixed: FixedCodec | undefined;
}

/** What can be called from outside: a method, or the setter of a property. */
export interface Callable {
  /** Its index in `RuntimeClass.callables`, which names it on the wire. */
  readonly index: number;
  readonly name: string;
  readonly member: Method | Property;
  readonly args: Pick<ArgumentList, 'write' | 'readChecked'>;
  /** No value, or one. */
  readonly result: Pick<ArgumentList, 'write' | 'readChecked'>;
}

/** All that is prepared once for the objects and proxies of one class. */
export class RuntimeClass {
  readonly type: ClassType;
  readonly layout: Layout;
  readonly rowBytes: number;
  readonly maskWords: number;
  readonly slots: readonly StoredSlot[];
  readonly runs: SlotRuns;
  /** The mask of the properties that are `confirmed`. */
  readonly confirmed: Int32Array;
  readonly events: readonly ArgumentList[];
  /** The methods, then a setter for each property. */
  readonly callables: readonly Callable[];
  /** An owner's row: committed values, commit time, staged values, and the mask of those that were set. */
  readonly ownerRows: RowPool;
  /** A reader's row: committed values and commit time. */
  readonly readerRows: RowPool;

  constructor(type: ClassType) {
    this.type = type;
    this.layout = layoutOf(type);
    this.rowBytes = this.layout.rowBytes;
    this.maskWords = this.layout.maskWords;
    this.slots = this.layout.slots.map(({ property, index, size, offset }) => ({
      property,
      index,
      size,
      offset,
      codec: codecOf(property.type),
      fixed: size < 0 ? undefined : fixedCodec(property.type),
      check: size < 0 || !takesAnyBytes(property.type) ? codecOf(property.type) : undefined,
    }));
    this.runs = new SlotRuns(this.slots);
    const confirmed = this.slots.filter(({ property }) => property.transport === 'confirmed');
    this.confirmed = this.maskOf(confirmed.map(({ index }) => index));
    this.events = type.events.map(({ name, args }) => new ArgumentList(`${name}.`, args));
    this.callables = [...type.methods, ...type.properties].map(callable);
    this.ownerRows = new RowPool(2 * this.rowBytes + TIME_BYTES + 4 * this.maskWords);
    this.readerRows = new RowPool(this.rowBytes + TIME_BYTES);
  }

  /** The mask in which the properties with these indexes are set. */
  maskOf(indexes: readonly number[]): Int32Array {
    const mask = new Int32Array(this.maskWords);
    for (const index of indexes) addBits(mask, Math.floor(index / MASK_BITS), 1 << (index % MASK_BITS));
    return mask;
  }

  /** The slot for the lowest bit that is set in one word of a mask. */
  lowestSlot(word: number, bits: number): StoredSlot | undefined {
    return this.slots[word * MASK_BITS + 31 - Math.clz32(bits & -bits)];
  }
}

/** The one `RuntimeClass` of a class. */
export const runtimeClassOf = memoize((type: ClassType) => new RuntimeClass(type));

/** Whether the event with this index may never be dropped. */
export function isConfirmedEvent({ type }: RuntimeClass, index: number): boolean {
  return type.events[index]?.transport === 'confirmed';
}

/** Sets bits in one word of a mask. */
export function addBits(mask: Int32Array, word: number, bits: number): void {
  mask[word] = (mask[word] ?? 0) | bits;
}

/** Whether `mask` has any of the bits of `wanted`. */
export function intersects(wanted: Int32Array, mask: Int32Array): boolean {
  for (let word = 0; word < wanted.length; word++) if ((wanted[word] ?? 0) & (mask[word] ?? 0)) return true;
  return false;
}

function callable(member: Method | Property, index: number): Callable {
  const { name } = member;
  if ('type' in member) {
    return { index, name, member, args: new ArgumentList('', [member]), result: new ArgumentList('', []) };
  }
  const result = member.returns ? [{ name: 'result', type: member.returns }] : [];
  const prefix = `${name}.`;
  return { index, name, member, args: new ArgumentList(prefix, member.args), result: new ArgumentList(prefix, result) };
}
