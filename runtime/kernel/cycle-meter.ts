import type { WallClock } from './wall-clock.js';

/** Below this, reading the clock six times would be a part of the cycle worth noticing. */
const QUICK_MS = 0.05;
/** One less than a prime, so that the timed cycles do not keep missing work that comes every n-th cycle. */
const UNTIMED_AFTER_QUICK = 60;

/** Counts and times a component's cycles. Only the time inside its phases counts, as others run between them. */
export class CycleMeter {
  cycles = 0;
  /** The cycles that ended after the next one was due. */
  overruns = 0;
  readonly #clock: WallClock;
  readonly #samples: boolean;
  #untimed = 0;
  #isTiming = false;
  #enteredAt = 0;
  #spentMs = 0;
  #period = { count: 0, sumMs: 0, worstMs: 0 };
  #times = { meanMs: 0, worstMs: 0 };

  /** With `samples`, a quick cycle is followed by some that are only counted. */
  constructor(clock: WallClock, samples: boolean) {
    this.#clock = clock;
    this.#samples = samples;
  }

  /** Enters the first phase. */
  begin(): void {
    this.#isTiming = this.#untimed === 0;
    this.#spentMs = 0;
    this.enter();
  }

  enter(): void {
    if (this.#isTiming) this.#enteredAt = this.#clock.now();
  }

  leave(): void {
    if (this.#isTiming) this.#spentMs += this.#clock.now() - this.#enteredAt;
  }

  /** Leaves the last phase of a whole cycle. */
  end(): void {
    this.cycles++;
    if (!this.#isTiming) return void this.#untimed--;
    this.leave();
    const period = this.#period;
    period.count++;
    period.sumMs += this.#spentMs;
    period.worstMs = Math.max(period.worstMs, this.#spentMs);
    if (this.#samples && this.#spentMs < QUICK_MS) this.#untimed = UNTIMED_AFTER_QUICK;
  }

  /** The times of the cycles since the last call or, if none was timed, the same as then. */
  takeTimes(): { readonly meanMs: number; readonly worstMs: number } {
    const { count, sumMs, worstMs } = this.#period;
    if (count > 0) this.#times = { meanMs: sumMs / count, worstMs };
    this.#period = { count: 0, sumMs: 0, worstMs: 0 };
    return this.#times;
  }
}
