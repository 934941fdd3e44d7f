import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { Listeners } from '../object/listeners.js';
import { SenError } from '../types/errors.js';
import type { ComponentRunner } from './component-runner.js';
import { cycleOffset, stepsOffset } from './cycle-time.js';

interface Stepped {
  readonly runner: ComponentRunner;
  cycle: number;
  due: bigint;
}

/** How long virtual time may run before links, signals and real-time components get a turn. */
const SLICE_MS = 5;

/** The clock of a kernel in virtual time. It runs each cycle of its components at its exact time. */
export class VirtualTime {
  time: bigint;
  /** Told when the time has moved, at most once in a slice. */
  readonly listeners = new Listeners<() => void>();
  /** The clock does not pass `time`, and calls `reached` there. */
  end: { readonly time: bigint; reached(): void } | undefined;
  readonly #start: bigint;
  readonly #stepped: Stepped[] = [];
  /** Those that have drained and updated, and not committed yet. */
  #uncommitted: ComponentRunner[] = [];
  #queue: Promise<unknown>;
  #halted = false;
  #isFree = false;
  /** The run of equal steps that the last step belongs to. */
  #steps: { readonly from: bigint; readonly delta: bigint; count: number } | undefined;

  /** Nothing moves before `running` resolves. */
  constructor(start: bigint, running: Promise<void>) {
    this.time = this.#start = start;
    this.#queue = running;
  }

  /** When the next cycle is due, if there is any component. */
  get nextDue(): bigint | undefined {
    let next: bigint | undefined;
    for (const { due } of this.#stepped) if (next === undefined || due < next) next = due;
    return next;
  }

  add(runner: ComponentRunner): void {
    this.#stepped.push({ runner, cycle: 1, due: this.#start + cycleOffset(1, runner.plan.freqHz) });
  }

  /** Runs all cycles that are due within `duration`. Without `flush`, the last ones wait for `flush()` to commit. */
  advance(duration: bigint, flush = true): Promise<void> {
    return this.#inTurn(() => {
      if (duration < 0n) throw new SenError('not-allowed', 'time cannot go back: the duration is negative');
      return this.#runTo(this.time + duration, flush);
    });
  }

  /** Advances by `count` times `delta`. */
  step(count: number, delta: bigint): Promise<void> {
    return this.#inTurn(() => {
      if (delta <= 0n) throw new SenError('not-allowed', 'a step needs a delta above zero');
      const last = this.#steps;
      const goesOn = last?.delta === delta && last.from + stepsOffset(last.count, delta) === this.time;
      const steps = (this.#steps = goesOn ? last : { from: this.time, delta, count: 0 });
      steps.count += count;
      return this.#runTo(steps.from + stepsOffset(steps.count, delta), true);
    });
  }

  flush(): Promise<void> {
    return this.#inTurn(() => Promise.resolve(this.#commit()));
  }

  /** Runs as fast as it can, until `halt` or the end. */
  run(): void {
    this.#isFree = true;
    if (!this.end && this.nextDue === undefined) return;
    void this.#queue.then(() => this.#runTo(this.end?.time ?? 2n ** 63n - 1n, true));
  }

  /** Ends the run at the present time, where all components have committed. */
  halt(): void {
    this.#halted = true;
  }

  #inTurn(job: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(() => {
      if (this.#isFree)
        throw new SenError('invalid-state', 'this clock runs by itself: the runMode is virtualTimeRunning');
      return job();
    });
    this.#queue = done.catch(() => {});
    return done;
  }

  async #runTo(wanted: bigint, flush: boolean): Promise<void> {
    const target = this.end && this.end.time < wanted ? this.end.time : wanted;
    let sliceEnd = performance.now() + SLICE_MS;
    for (let due = this.nextDue; due !== undefined && due <= target && !this.#halted; due = this.nextDue) {
      this.#commit();
      if (performance.now() > sliceEnd) {
        this.listeners.each((listener) => listener());
        await yieldToEvents();
        sliceEnd = performance.now() + SLICE_MS;
        continue;
      }
      this.time = due;
      for (const { runner } of this.#stepped) runner.participant.holdQueries();
      for (const stepped of this.#stepped) {
        if (stepped.due !== due) continue;
        const { runner } = stepped;
        stepped.due = this.#start + cycleOffset(++stepped.cycle, runner.plan.freqHz);
        const drained = runner.drain(due);
        if (drained) await drained;
        const updated = runner.update();
        if (updated) await updated;
        this.#uncommitted.push(runner);
      }
    }
    if (flush || this.#halted) this.#commit();
    if (!this.#halted) this.time = target;
    this.listeners.each((listener) => listener());
    if (this.time === this.end?.time) this.end.reached();
  }

  #commit(): void {
    if (this.#uncommitted.length === 0) return;
    for (const runner of this.#uncommitted) runner.commit();
    this.#uncommitted = [];
    for (const { runner } of this.#stepped) runner.participant.releaseQueries();
  }
}
