import type { Cancel } from '../object/api.js';
import type { ComponentRunner } from './component-runner.js';
import { cycleOffset } from './cycle-time.js';
import type { RealTime } from './wall-clock.js';

/** Runs one component's cycles in real time. */
export class Pacer {
  readonly #runner: ComponentRunner;
  readonly #realTime: RealTime;
  readonly #start: bigint;
  #cycle = 0;
  #cancelCycle: Cancel | undefined;
  #cancelWake: Cancel | undefined;
  #busy = false;
  /** The time of a cycle that fell due during a component's turn. */
  #overdue: bigint | undefined;

  constructor(runner: ComponentRunner, realTime: RealTime) {
    this.#runner = runner;
    this.#realTime = realTime;
    this.#start = runner.time;
  }

  /** Starts the cycles, unless they run. */
  start(): void {
    if (this.#cancelCycle) return;
    this.#schedule();
    if (!this.#runner.plan.wakeOnInput) return;
    this.#runner.onWake = () => this.#wake();
    this.#wake();
  }

  stop(): void {
    this.#runner.onWake = undefined;
    this.#cancelCycle?.();
    this.#cancelWake?.();
    this.#cancelCycle = this.#cancelWake = undefined;
  }

  // After a late cycle only the latest one that is due runs, so there is no burst. The rest are left out.
  #schedule(): boolean {
    const { freqHz } = this.#runner.plan;
    const latestDue = Math.floor((Number(this.#realTime.time - this.#start) / 1e9) * freqHz);
    const isLate = latestDue > this.#cycle;
    this.#cycle = Math.max(this.#cycle + 1, latestDue);
    const time = this.#start + cycleOffset(this.#cycle, freqHz);
    this.#cancelCycle = this.#realTime.at(time, () => void this.#run(time, true));
    return isLate;
  }

  #wake(): void {
    if (this.#busy || this.#cancelWake) return;
    this.#cancelWake = this.#realTime.clock.after(0, () => {
      this.#cancelWake = undefined;
      void this.#run(this.#realTime.time, false);
    });
  }

  // Of what this awaits, only a turn lets timers in.
  async #run(time: bigint, withUpdate: boolean): Promise<void> {
    if (this.#busy) {
      if (withUpdate) this.#overdue = time;
      return;
    }
    const runner = this.#runner;
    this.#busy = true;
    const drained = runner.drain(time);
    if (drained) await drained;
    const updated = withUpdate ? runner.update() : runner.answer();
    if (updated) await updated;
    runner.commit();
    this.#busy = false;
    if (!this.#cancelCycle) return;
    if (withUpdate && this.#schedule()) runner.meter.overruns++;
    const overdue = this.#overdue;
    this.#overdue = undefined;
    if (overdue !== undefined) void this.#run(overdue, true);
    else if (runner.participant.hasInput) runner.onWake?.();
  }
}
