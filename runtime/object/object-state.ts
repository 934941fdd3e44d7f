import { copyBytes, copyWords } from '../types/byte-writer.js';
import { encodeValue } from '../types/codec.js';
import { fieldDefault } from '../types/default-value.js';
import type { ClassType, Property } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { MASK_BITS, type HeldValue, type Row } from '../types/layout.js';
import { DEFAULT_LIMITS } from '../types/limits.js';
import { memoize } from '../types/memoize.js';
import { isRequired } from '../types/required-property.js';
import { didYouMean } from '../types/suggest.js';
import { checkValueSize } from './argument-list.js';
import { HeldBytes, sameHeld } from './held-bytes.js';
import { checkObjectName, objectId } from './object-name.js';
import { TIME_BYTES, type RuntimeClass, type StoredSlot } from './runtime-class.js';

/** The component that an object belongs to, as the object sees it. */
export interface StateOwner {
  readonly localName: string;
  readonly maxValueBytes: number;
  /** Called for the first setter after a commit. */
  touched(): void;
  emit(event: number, args: readonly unknown[]): void;
}

const NOTHING_HELD: HeldValue[] = [];

/** The committed and the staged values of an object that lives here. */
export class ObjectState implements Row {
  readonly view: DataView;
  readonly words: Int32Array;
  readonly offset: number;
  /** Whether a setter has run since the last commit. */
  dirty = false;
  owner: StateOwner | undefined;
  readonly class: RuntimeClass;
  readonly held: HeldValue[];
  readonly stagedHeld: HeldValue[];
  readonly name: string;
  id: number;
  /** Keeps the events of an object that has never had an owner. It is `undefined` from then on. */
  earlyEvents: { readonly event: number; readonly args: unknown[] }[] | undefined = [];

  constructor(runtimeClass: RuntimeClass, name: string, values: object) {
    checkObjectName(name);
    this.offset = runtimeClass.ownerRows.allocate();
    this.view = runtimeClass.ownerRows.view;
    this.words = runtimeClass.ownerRows.words;
    this.class = runtimeClass;
    this.name = name;
    this.id = objectId(name);
    const start = startOf(runtimeClass);
    this.held = start.held.length > 0 ? [...start.held] : NOTHING_HELD;
    this.stagedHeld = start.held.length > 0 ? [...start.held] : NOTHING_HELD;
    copyWords(start.view, 0, this.view, this.offset, runtimeClass.rowBytes);
    copyWords(start.view, 0, this.view, this.#stagedAt, runtimeClass.rowBytes);
    this.#startWith(values, start);
  }

  get lastCommitTime(): bigint {
    return this.view.getBigInt64(this.offset + this.class.rowBytes, true);
  }

  slotNamed(name: string): StoredSlot | undefined {
    return startOf(this.class).slotsByName.get(name);
  }

  /** Checks and stages a value. Generated setters do the common case themselves, and leave the rest to this. */
  stage(slot: StoredSlot, value: unknown): void {
    const { property, fixed, offset, size } = slot;
    if (fixed) {
      const { scratch } = startOf(this.class);
      const checked = fixed.write(scratch, 0, value)
        ? scratch
        : viewOf(encodeValue(property.type, value, property.name));
      copyBytes(checked, 0, this.view, this.#stagedAt + offset, size);
    } else {
      const bytes = encodeValue(property.type, value, property.name);
      checkValueSize(property.name, bytes.length, (this.owner ?? DEFAULT_LIMITS).maxValueBytes);
      this.stagedHeld[offset] = new HeldBytes(slot.codec, bytes);
    }
    const wordAt = this.#stagedAt + this.class.rowBytes + 4 * Math.floor(slot.index / MASK_BITS);
    this.view.setInt32(wordAt, this.view.getInt32(wordAt, true) | (1 << (slot.index % MASK_BITS)), true);
    if (!this.dirty) this.touch();
  }

  /** Undoes a write into a fixed slot that had nothing staged. */
  restore({ offset, size }: StoredSlot): void {
    copyWords(this.view, this.offset + offset, this.view, this.#stagedAt + offset, size);
  }

  touch(): void {
    this.dirty = true;
    this.owner?.touched();
  }

  /** Makes the staged values the committed ones, fills `changed` with those that differ, and tells if any does. */
  commit(changed: Int32Array): boolean {
    const { view, words, offset: rowAt, class: runtimeClass } = this;
    const toStaged = (runtimeClass.rowBytes + TIME_BYTES) >> 2;
    let wordAt = rowAt + 2 * runtimeClass.rowBytes + TIME_BYTES;
    let any = 0;
    for (let word = 0; word < runtimeClass.maskWords; word++, wordAt += 4) {
      let differing = 0;
      for (let bits = view.getInt32(wordAt, true); bits !== 0; bits &= bits - 1) {
        const { size, offset } = runtimeClass.lowestSlot(word, bits) as StoredSlot;
        let difference = size < 0 ? this.#commitHeld(offset) : 0;
        for (let at = (rowAt + offset) >> 2, end = at + ((size + 3) >> 2); at < end; at++) {
          const staged = words[at + toStaged] as number;
          difference |= staged ^ (words[at] as number);
          words[at] = staged;
        }
        if (difference !== 0) differing |= bits & -bits;
      }
      words[wordAt >> 2] = 0;
      changed[word] = differing;
      any |= differing;
    }
    this.dirty = false;
    return any !== 0;
  }

  /** Sets `lastCommitTime` from its bytes. A bigint in a long-lived object would burden the garbage collector. */
  stamp(time: Int32Array): void {
    const at = (this.offset + this.class.rowBytes) >> 2;
    this.words[at] = time[0] as number;
    this.words[at + 1] = time[1] as number;
  }

  get #stagedAt(): number {
    return this.offset + this.class.rowBytes + TIME_BYTES;
  }

  #commitHeld(index: number): number {
    const staged = this.stagedHeld[index] as HeldValue;
    const same = sameHeld(staged, this.held[index] as HeldValue);
    this.held[index] = staged;
    return same ? 0 : 1;
  }

  #startWith(values: object, { slotsByName, required, mask }: ClassStart): void {
    const about = `${this.name} (${this.class.type.name})`;
    for (const { name } of required) {
      if (Object.hasOwn(values, name) && Reflect.get(values, name) !== undefined) continue;
      throw new SenError('invalid-value', `${about} needs a value for its static property ${name}`);
    }
    for (const [name, value] of Object.entries(values)) {
      const slot = slotsByName.get(name);
      if (!slot) {
        throw new SenError(
          'invalid-value',
          `${about} has no property ${name}.${didYouMean(name, [...slotsByName.keys()])}`,
        );
      }
      if (value !== undefined) this.stage(slot, value);
    }
    this.commit(mask);
  }
}

interface ClassStart {
  /** The default values. */
  readonly view: DataView;
  readonly held: readonly HeldValue[];
  readonly slotsByName: ReadonlyMap<string, StoredSlot>;
  readonly required: readonly { readonly name: string }[];
  readonly scratch: DataView;
  readonly mask: Int32Array;
}

const startOf = memoize(({ type, slots, rowBytes, maskWords }: RuntimeClass): ClassStart => {
  const row = new Uint8Array(rowBytes);
  const held: HeldValue[] = [];
  for (const { property, fixed, codec, offset } of slots) {
    const bytes = encodeValue(property.type, fieldDefault(property), property.name);
    if (fixed) row.set(bytes, offset);
    else held.push(new HeldBytes(codec, bytes));
  }
  return {
    view: viewOf(row),
    held,
    slotsByName: new Map(slots.map((slot) => [slot.property.name, slot])),
    required: requiredProperties(type),
    scratch: new DataView(new ArrayBuffer(rowBytes)),
    mask: new Int32Array(maskWords),
  };
});

/** The properties that an object cannot be created without. */
export function requiredProperties({ properties }: ClassType): Property[] {
  return properties.filter(isRequired);
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
