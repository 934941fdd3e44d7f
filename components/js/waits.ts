import type { DurationInput } from '../../runtime/object/api.js';
import { isThenable } from '../../runtime/object/user-code.js';
import { SenError } from '../../runtime/types/errors.js';
import { describeValue } from '../../runtime/types/mismatch.js';
import { parseDuration } from '../../runtime/types/time-text.js';

interface Wait {
  readonly condition: () => unknown;
  readonly deadline: bigint | undefined;
  resolve(isMet: boolean): void;
  reject(error: unknown): void;
}

/** What a script waits for, on its component's clock. */
export class Waits {
  readonly #now: () => bigint;
  readonly #pending = new Set<Wait>();
  #hasEnded = false;

  constructor(now: () => bigint) {
    this.#now = now;
  }

  async until(condition: () => unknown, timeout?: DurationInput): Promise<boolean> {
    if (typeof condition !== 'function') {
      const got = describeValue(condition);
      throw new SenError('invalid-value', `waitUntil: expected a function, such as () => list.length > 0, got ${got}`);
    }
    const deadline = timeout === undefined ? undefined : this.#deadline('waitUntil', timeout);
    return holds(condition) || this.#wait('waitUntil', condition, deadline);
  }

  async sleep(duration: DurationInput): Promise<void> {
    await this.#wait('sleep', () => false, this.#deadline('sleep', duration));
  }

  /** Ends the waits that are over, oldest first, and tells whether there was one. */
  settle(): boolean {
    let hasSettled = false;
    for (const wait of this.#pending) {
      try {
        const isMet = holds(wait.condition);
        if (!isMet && (wait.deadline === undefined || this.#now() < wait.deadline)) continue;
        wait.resolve(isMet);
      } catch (error) {
        wait.reject(error);
      }
      this.#pending.delete(wait);
      hasSettled = true;
    }
    return hasSettled;
  }

  /** Drops the pending waits, whose code never resumes, and refuses new ones, which no cycle would end. */
  end(): void {
    this.#hasEnded = true;
    this.#pending.clear();
  }

  #wait(place: string, condition: () => unknown, deadline: bigint | undefined): Promise<boolean> {
    if (this.#hasEnded) throw new SenError('invalid-state', `${place}: there are no more cycles, as the kernel stops`);
    return new Promise((resolve, reject) => this.#pending.add({ condition, deadline, resolve, reject }));
  }

  #deadline(place: string, duration: unknown): bigint {
    // A bare number would be nanoseconds, where whoever writes sleep(500) means milliseconds.
    const isBare = typeof duration !== 'bigint' && (typeof duration !== 'string' || !Number.isNaN(Number(duration)));
    if (isBare) {
      const got = describeValue(duration);
      throw new SenError(
        'invalid-value',
        `${place}: expected a duration such as '500 ms', or a bigint of ns, got ${got}`,
      );
    }
    return this.#now() + parseDuration(duration);
  }
}

function holds(condition: () => unknown): boolean {
  const result = condition();
  if (!isThenable(result)) return Boolean(result);
  throw new SenError('invalid-value', 'waitUntil: the condition gave a promise. It must answer at once, without await');
}
