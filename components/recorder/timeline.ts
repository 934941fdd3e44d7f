/** A commit as it reached the recorder. */
export interface Arrival {
  /** Whose order it must keep. */
  readonly publisher: unknown;
  /** Objects that were there already, or are lost, have none. */
  readonly commitTime: bigint | undefined;
}

/** A commit whose time is further from the recorder's than this is taken to be of another clock. */
const SAME_CLOCK = 1_000_000_000n;

/** Gives commits the times of a recording, which never decrease, and are their own where they can be. */
export class Timeline {
  /** The recorder's time before the last commits arrived. Commits of that time or later may be yet to come. */
  before: bigint;
  /** Set once a commit has been taken to be of another clock. */
  hasOtherClock = false;
  #now: bigint;
  #last: bigint | undefined;

  constructor(time: bigint) {
    this.before = this.#now = time;
  }

  /** Orders the commits that have arrived since the last call, and pairs each with its time. */
  place<T extends Arrival>(arrivals: readonly T[], now: bigint): [T, bigint][] {
    const before = (this.before = this.#now);
    this.#now = now;
    if (arrivals.length === 0) return [];
    const latest = new Map<unknown, bigint>();
    const placed = arrivals.map((arrival): [T, bigint] => {
      const { publisher, commitTime = before } = arrival;
      const isOfThisClock = commitTime >= before - SAME_CLOCK && commitTime <= now + SAME_CLOCK;
      this.hasOtherClock ||= !isOfThisClock;
      const time = later(isOfThisClock ? commitTime : before, latest.get(publisher) ?? this.#last);
      latest.set(publisher, time);
      return [arrival, time];
    });
    placed.sort(([, a], [, b]) => Number(a - b));
    this.#last = placed.at(-1)?.[1];
    return placed;
  }

  /** The time of a keyframe that follows the commits so far. */
  placeState(): bigint {
    return (this.#last = later(this.before, this.#last));
  }
}

function later(time: bigint, other: bigint | undefined): bigint {
  return other !== undefined && other > time ? other : time;
}
