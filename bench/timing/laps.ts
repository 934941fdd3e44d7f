import { percentile } from '../measure.js';
import { report } from '../report.js';

const UNTIMED = 8000;
const TIMED = 8000;

/** Times something that repeats, once V8 has compiled it, and reports the microseconds as `figures`. */
export class Laps {
  readonly #times: number[] = [];
  #last = 0;

  /** Ends a lap, and tells whether more are wanted. */
  next(): boolean {
    if (this.#times.length === UNTIMED + TIMED) return false;
    const now = performance.now();
    this.#times.push((now - this.#last) * 1000);
    this.#last = now;
    if (this.#times.length < UNTIMED + TIMED) return true;
    const timed = this.#times.slice(UNTIMED);
    report({ figures: { main: percentile(timed, 0.5), p99: percentile(timed, 0.99) } });
    return false;
  }
}

/** Makes one call after the other, and checks each answer. */
export async function timeCalls(successor: (number: number) => Promise<number>): Promise<void> {
  const laps = new Laps();
  for (let number = 0; laps.next(); number++) expectValue(await successor(number), number + 1);
}

/** Ends the measurement unless the two are the same. */
export function expectValue<T>(actual: T, expected: T): void {
  if (actual !== expected) report({ failure: `expected ${String(expected)}, got ${String(actual)}` });
}
