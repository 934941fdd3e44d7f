import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';
import { SenError } from '../types/errors.js';
import type { FixedCodec } from '../types/fixed-codec.js';
import { MASK_BITS } from '../types/layout.js';
import { DEFAULT_LIMITS } from '../types/limits.js';
import { memberNames } from '../types/member-names.js';
import { specialise } from '../types/specialise.js';
import type { ArgumentList } from './argument-list.js';
import type { ObjectState } from './object-state.js';
import { TIME_BYTES, type RuntimeClass, type StoredSlot } from './runtime-class.js';

/** The key of a local object's state. Unlike a `#private` field, each accessor can read it in code of its own. */
export const STATE: unique symbol = Symbol('state');

interface Stateful {
  readonly [STATE]: ObjectState;
}

interface Accessors {
  readonly get: (this: Stateful) => unknown;
  readonly next: (this: Stateful) => unknown;
  readonly setNext: (this: Stateful, value: unknown) => void;
}

/** Gives a generated base class its getters, setters and emitters. */
export function installBaseMembers(prototype: object, runtimeClass: RuntimeClass): void {
  const names = memberNames(runtimeClass.type);
  names.properties.forEach((name, index) => {
    const slot = runtimeClass.slots[index] as StoredSlot;
    const { get, next, setNext } = accessorsOf(runtimeClass, slot);
    if (slot.property.access === 'static') return defineGetter(prototype, name.get, get);
    defineGetter(prototype, name.get, get, name.setNext);
    defineGetter(prototype, name.next, next, name.setNext);
    defineMethod(prototype, name.setNext, setNext);
  });
  names.events.forEach((name, event) => {
    defineMethod(prototype, name.emit, function (this: Stateful, ...args: unknown[]) {
      const state = this[STATE];
      if (state.owner) return state.owner.emit(event, args);
      const copy = checkedCopy(runtimeClass.events[event] as ArgumentList, args);
      state.earlyEvents?.push({ event, args: copy });
    });
  });
}

/** Defines a getter as a class body would. An assignment is refused with a pointer to `setter`, if there is one. */
export function defineGetter(prototype: object, name: string, get: (this: never) => unknown, setter?: string): void {
  const set = (): never => {
    throw new SenError('invalid-value', `${name} cannot be assigned${setter ? `: call ${setter}(value)` : ''}`);
  };
  Object.defineProperty(prototype, name, { get, set, configurable: true });
}

/** Defines a method as a class body would. */
export function defineMethod(prototype: object, name: string, value: (this: never, ...args: never[]) => unknown): void {
  Object.defineProperty(prototype, name, { value, configurable: true, writable: true });
}

function checkedCopy(list: ArgumentList, args: readonly unknown[]): unknown[] {
  const writer = new ByteWriter();
  list.write(writer, args, DEFAULT_LIMITS.maxValueBytes);
  return list.read(new ByteReader(writer.written()));
}

function accessorsOf({ rowBytes }: RuntimeClass, slot: StoredSlot): Accessors {
  if (!slot.fixed) {
    return {
      get() {
        return this[STATE].held[slot.offset]?.value;
      },
      next() {
        return this[STATE].stagedHeld[slot.offset]?.value;
      },
      setNext(value) {
        this[STATE].stage(slot, value);
      },
    };
  }
  const staged = rowBytes + TIME_BYTES;
  const word = staged + rowBytes + 4 * Math.floor(slot.index / MASK_BITS);
  return specialise(fixedAccessors, STATE, slot, slot.fixed, staged + slot.offset, word, 1 << (slot.index % MASK_BITS));
}

function fixedAccessors(
  key: typeof STATE,
  slot: StoredSlot,
  { read, write }: FixedCodec,
  staged: number,
  word: number,
  bit: number,
): Accessors {
  const committed = slot.offset;
  return {
    get() {
      const state = this[key];
      return read(state.view, state.offset + committed);
    },
    next() {
      const state = this[key];
      return read(state.view, state.offset + staged);
    },
    // The first value of a cycle is written in place, since the committed one can undo a write that fails halfway.
    setNext(value) {
      const state = this[key];
      const { view, offset } = state;
      if ((view.getInt32(offset + word, true) & bit) !== 0) return state.stage(slot, value);
      let written = false;
      try {
        written = write(view, offset + staged, value);
      } finally {
        if (!written) state.restore(slot);
      }
      if (!written) return state.stage(slot, value);
      view.setInt32(offset + word, view.getInt32(offset + word, true) | bit, true);
      if (!state.dirty) state.touch();
    },
  };
}
