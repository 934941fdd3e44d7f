import { messageOf } from '../types/errors.js';
import type { Log } from './api.js';

const WINDOW_MS = 5000;
const MOST_IN_WINDOW = 20;
const MOST_REMEMBERED = 4096;

/** Runs the code of one component or client so that its errors harm nothing else, and logs them at a bounded rate. */
export class UserCode {
  /** Set when a promise was returned or settled: code may be waiting to resume. The cycle clears it. */
  awaiting = false;
  errorCount = 0;
  /** While it is set, errors go here and not to the log. */
  onFatal: ((place: string, error: unknown) => void) | undefined;
  readonly #log: Log;
  readonly #shown = new Set<string>();
  readonly #toldOnce = new Set<string>();
  #windowEnd = 0;
  #suppressed = 0;

  constructor(log: Log) {
    this.#log = log;
  }

  /** Calls a listener or a hook. `place` names it in the log. */
  run<Args extends readonly unknown[]>(place: string, code: (...args: Args) => unknown, args: Args): void {
    try {
      const result = code(...args);
      if (result !== undefined) this.watch(place, result);
    } catch (error) {
      this.report(place, error);
    }
  }

  /** Reports the failure of what user code returned, if that is a promise. */
  watch(place: string, result: unknown): void {
    if (!isThenable(result)) return;
    this.awaiting = true;
    result.then(undefined, (error: unknown) => this.report(place, error));
  }

  report(place: string, error: unknown): void {
    this.errorCount++;
    if (this.onFatal) this.onFatal(place, error);
    else this.#bounded('error', `${place}: ${stackOf(error)}`);
  }

  warn(message: string): void {
    this.#bounded('warn', message);
  }

  /** Logs a lasting problem for the first `subject` that has it. As it is not repeated, the rate does not drop it. */
  warnOnce(subject: string, problem: string): void {
    if (this.#toldOnce.has(problem)) return;
    if (this.#toldOnce.size >= MOST_REMEMBERED) return this.warn(`${subject} ${problem}`);
    this.#toldOnce.add(problem);
    this.#log.warn(`${subject} ${problem}`);
  }

  #bounded(level: 'warn' | 'error', message: string): void {
    const now = performance.now();
    if (now >= this.#windowEnd) {
      this.#windowEnd = now + WINDOW_MS;
      this.#shown.clear();
      if (this.#suppressed > 0) this.#log.warn(`${this.#suppressed} repeated or further problems were not logged`);
      this.#suppressed = 0;
    }
    if (this.#shown.has(message) || this.#shown.size >= MOST_IN_WINDOW) {
      this.#suppressed++;
      return;
    }
    this.#shown.add(message);
    this.#log[level](message);
  }
}

/** Whether user code returned something to await. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function';
}

const OWN_FOLDER = import.meta.url.replace(/(chunks\/)?[^/]*$/, '');

/** An error with its stack. Our frames and Node's are left out where the user's own are there to tell more. */
export function stackOf(error: unknown): string {
  const stack = (error instanceof Error && error.stack) || messageOf(error);
  const lines = stack.split('\n').filter((line) => !isFrame(line) || isUsersFrame(line));
  return lines.some(isFrame) ? lines.join('\n') : stack;
}

/** Whether a line of a stack is a frame that is neither ours nor Node's. */
export function isUsersFrame(line: string): boolean {
  return isFrame(line) && !line.includes(OWN_FOLDER) && !/[( ](node:|<anonymous>\))|bin\/sen\.js:/.test(line);
}

function isFrame(line: string): boolean {
  return /^ +at /.test(line);
}
