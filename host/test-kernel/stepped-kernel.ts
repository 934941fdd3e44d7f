import { cycleOffset, cyclesWithin } from '../../runtime/kernel/cycle-time.js';
import type { Kernel } from '../../runtime/kernel/kernel.js';
import type { DurationInput } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { formatDuration, parseDuration } from '../../runtime/types/time-text.js';
import { RunningKernel, type KernelHandle } from '../kernel-handle.js';

/** A kernel whose time stands until the test moves it. After each move, the test's lists and calls are up to date. */
export interface TestKernel extends KernelHandle {
  /** The lines that the kernel has logged, errors in the code under test among them. */
  readonly logs: readonly string[];
  /** Runs `count` cycles of the fastest component, and those of the others that are due meanwhile. */
  step(count?: number): Promise<void>;
  /** Steps until a call or another promise settles, and gives its outcome. It fails after `limit`, by default 60 s. */
  until<T>(promise: PromiseLike<T>, limit?: DurationInput): Promise<T>;
  /** Steps until a condition holds. It fails after `limit`, by default 60 s. */
  until(condition: () => boolean, limit?: DurationInput): Promise<void>;
}

/** Steps a kernel in virtual time for a test. */
export class SteppedKernel extends RunningKernel implements TestKernel {
  readonly logs: string[] = [];
  readonly #start: bigint;
  readonly #freqHz: number;

  constructor(kernel: Kernel, freqHz: number) {
    super(kernel);
    this.#start = kernel.time;
    this.#freqHz = freqHz;
    kernel.logging.redirect((line) => {
      this.logs.push(line);
      process.stderr.write(`${line}\n`);
    });
  }

  override async advance(duration: DurationInput): Promise<void> {
    await promisesSettled();
    await super.advance(duration);
    await promisesSettled();
  }

  async step(count = 1): Promise<void> {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw new SenError('invalid-value', `count: expected a whole number of steps, got ${count}`);
    }
    const elapsed = this.time - this.#start;
    const done = cyclesWithin(elapsed, this.#freqHz);
    await this.advance(count === 0 ? 0n : cycleOffset(done + count, this.#freqHz) - elapsed);
  }

  until<T>(promise: PromiseLike<T>, limit?: DurationInput): Promise<T>;
  until(condition: () => boolean, limit?: DurationInput): Promise<void>;
  async until(goal: PromiseLike<unknown> | (() => boolean), limit: DurationInput = '60 s'): Promise<unknown> {
    let isSettled = false;
    const settle = (): boolean => (isSettled = true);
    if (typeof goal !== 'function') goal.then(settle, settle);
    const duration = parseDuration(limit);
    const end = this.time + duration;
    await promisesSettled();
    while (!(typeof goal === 'function' ? goal() : isSettled)) {
      if (this.time >= end) {
        const what = typeof goal === 'function' ? `${String(goal)} did not hold` : 'the promise did not settle';
        throw new SenError('timeout', `${what} within ${formatDuration(duration)} of the kernel's time`);
      }
      const before = this.time;
      await this.step();
      if (this.time === before) await this.stopped; // The clock stands only while the kernel stops.
    }
    return typeof goal === 'function' ? undefined : await goal;
  }
}

// A message port gives the event loop a turn, also in a test that fakes the timers.
function promisesSettled(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => {
    port1.once('message', () => {
      port1.close();
      resolve();
    });
  });
}
