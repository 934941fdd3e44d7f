import type { Cancel } from '../object/api.js';
import { LONGEST_TIMER_MS } from '../types/limits.js';

/** The passing of real time. Tests put in their own. */
export interface WallClock {
  /** Milliseconds that never step back. */
  now(): number;
  /** Calls back after about that many milliseconds, and never at once. */
  after(ms: number, callback: () => void): Cancel;
}

// A user's test may fake the global ones for a while, and a real `clearImmediate` of a fake immediate stops all others.
const { setImmediate, clearImmediate, setTimeout, clearTimeout } = globalThis;

/** The clock of this machine. */
export const systemClock: WallClock = {
  now: () => performance.now(),
  after(ms, callback) {
    if (ms <= 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const timer = setTimeout(callback, Math.min(Math.ceil(ms), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
};

// `Date.now()` drops the fraction, which would start every cycle up to 1 ms late. The finer clock misses adjustments.
function exactDateNow(): number {
  const whole = Date.now();
  return Math.min(Math.max(performance.timeOrigin + performance.now(), whole), whole + 1);
}

/** A kernel's real time, which runs `scale` times as fast as the wall clock. */
export class RealTime {
  readonly clock: WallClock;
  readonly scale: number;
  readonly #startTime: bigint;
  readonly #startMs: number;

  /** `startedAt` is the `Date.now()` at which the two clocks agreed. */
  constructor(clock: WallClock, scale: number, startedAt: number) {
    this.clock = clock;
    this.scale = scale;
    this.#startTime = BigInt(startedAt) * 1_000_000n;
    this.#startMs = clock.now() - (exactDateNow() - startedAt);
  }

  /** Nanoseconds since 1970. */
  get time(): bigint {
    return this.#startTime + BigInt(Math.round((this.clock.now() - this.#startMs) * this.scale * 1e6));
  }

  /** Calls back at that time. A timer may fire up to a millisecond early, which is not worth another. */
  at(time: bigint, callback: () => void): Cancel {
    const leftMs = (): number => Number(time - this.time) / this.scale / 1e6;
    const check = (): void => {
      if (leftMs() < 1) callback();
      else cancel = this.clock.after(leftMs(), check);
    };
    let cancel = this.clock.after(leftMs(), check);
    return () => cancel();
  }
}
