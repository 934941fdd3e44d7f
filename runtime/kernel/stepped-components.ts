import type { StepGate } from '../bus/step-gate.js';
import type { ComponentRunner } from './component-runner.js';
import { cycleOffset, cyclesWithin } from './cycle-time.js';

interface Stepped {
  readonly runner: ComponentRunner;
  cycle: number;
  due: bigint;
}

/** The components of one kernel or thread that run in virtual time, each cycle at its exact time. */
export class SteppedComponents {
  time: bigint;
  readonly #start: bigint;
  readonly #gate: StepGate;
  readonly #stepped: Stepped[] = [];
  /** Those that have drained and updated, and not committed yet. */
  readonly #uncommitted: ComponentRunner[] = [];
  #hasBegun = false;

  constructor(start: bigint, gate: StepGate) {
    this.time = this.#start = start;
    this.#gate = gate;
  }

  /** When the next cycle is due, if there is any component. */
  get nextDue(): bigint | undefined {
    let next: bigint | undefined;
    for (const { due } of this.#stepped) if (next === undefined || due < next) next = due;
    return next;
  }

  add(runner: ComponentRunner): void {
    runner.participant.publisher.keepsEvents = true;
    this.#stepped.push({ runner, cycle: 1, due: this.#dueOf(runner, 1) });
  }

  /** Sends the events of the start-up. They wait until now so that they reach the same readers, wherever those run. */
  begin(): void {
    if (this.#hasBegun) return;
    this.#hasBegun = true;
    for (const { runner } of this.#stepped) {
      runner.participant.publisher.keepsEvents = false;
      runner.commit();
    }
  }

  /** Joins a run that is further on, without the cycles between. */
  skipTo(time: bigint): void {
    if (time <= this.time) return;
    this.time = time;
    for (const stepped of this.#stepped) {
      if (stepped.due > time) continue;
      const { runner } = stepped;
      stepped.cycle = cyclesWithin(time - this.#start, runner.plan.freqHz) + 1;
      stepped.due = this.#dueOf(runner, stepped.cycle);
      runner.skipTo(this.#dueOf(runner, stepped.cycle - 1));
    }
  }

  /** Drains and updates those that are due at this time. It gives a promise if one of them awaits. */
  run(time: bigint): Promise<void> | undefined {
    this.time = time;
    this.#gate.inStep = true;
    for (const stepped of this.#stepped) {
      if (stepped.due > time) continue;
      const { runner } = stepped;
      stepped.due = this.#dueOf(runner, ++stepped.cycle);
      this.#uncommitted.push(runner);
      const drained = runner.drain(time);
      const updated = drained ? drained.then(() => runner.update()) : runner.update();
      if (updated) return updated.then(() => this.run(time));
    }
    return undefined;
  }

  /** Ends the step that `run` began, if there is one. */
  commit(): void {
    if (!this.#gate.inStep) return;
    this.#gate.inStep = false;
    for (const runner of this.#uncommitted) runner.commit();
    this.#uncommitted.length = 0;
    this.#gate.release();
  }

  #dueOf(runner: ComponentRunner, cycle: number): bigint {
    return this.#start + cycleOffset(cycle, runner.plan.freqHz);
  }
}
