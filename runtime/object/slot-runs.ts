import type { Codec } from '../types/codec.js';
import { MASK_BITS } from '../types/layout.js';

/** One slot, or several neighbours whose bytes are the same in a row and on the wire, so that one copy serves. */
export interface Run {
  /** -1 for a value that is held by reference. */
  readonly size: number;
  readonly offset: number;
  /** Set for a single slot whose bytes must be checked when they come from a peer. */
  readonly check: Codec | undefined;
}

const MOST_KEPT = 256;

/** The runs of each mask of a class. Objects tend to change alike, so the last mask is kept at hand. */
export class SlotRuns {
  readonly #slots: readonly Run[];
  readonly #known = new Map<number, readonly Run[] | undefined>();
  #lastWord = 0;
  #lastBits = 0;
  #last: readonly Run[] | undefined = [];

  constructor(slots: readonly Run[]) {
    this.#slots = slots;
  }

  /** The runs for one word of a mask, or `undefined` if it has a bit that no property has. */
  of(word: number, bits: number): readonly Run[] | undefined {
    return bits === this.#lastBits && word === this.#lastWord ? this.#last : this.#lookUp(word, bits);
  }

  #lookUp(word: number, bits: number): readonly Run[] | undefined {
    if (bits === 0) return NO_RUNS;
    if (bits >= 2 ** MASK_BITS) return undefined;
    const key = word * 2 ** MASK_BITS + bits;
    if (this.#known.size >= MOST_KEPT) this.#known.clear();
    if (!this.#known.has(key)) this.#known.set(key, this.#merge(word, bits));
    this.#lastWord = word;
    this.#lastBits = bits;
    return (this.#last = this.#known.get(key));
  }

  #merge(word: number, bits: number): Run[] | undefined {
    const runs: Run[] = [];
    for (; bits !== 0; bits &= bits - 1) {
      const slot = this.#slots[word * MASK_BITS + 31 - Math.clz32(bits & -bits)];
      if (!slot) return undefined;
      const { size, offset, check } = slot;
      const last = runs.at(-1);
      const joins = last && !last.check && !check && last.offset + last.size === offset;
      if (joins) runs[runs.length - 1] = { size: last.size + size, offset: last.offset, check };
      else runs.push({ size, offset, check });
    }
    return runs;
  }
}

const NO_RUNS: readonly Run[] = [];
