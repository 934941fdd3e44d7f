import type { Command } from '../../gen/actuators.js';

/** A command, and who hears of its end. */
export interface Queued {
  readonly command: Command;
  done(): void;
  /** `how` is `purged` or `overwritten`. */
  dropped(how: string): void;
}

/** One actuator's queue, and where its commands have it. */
export class Actuator {
  desired: number;
  #queue: Queued[] = [];
  /** Of the first command, once it has begun: where from, and the iteration before its first. */
  #start: { readonly from: number; readonly iteration: bigint } | undefined;
  /** The nanoseconds that the first command has had. A duration inherits what the last one left of a cycle, so that none drifts. */
  #elapsed = 0;

  constructor(initial: number) {
    this.desired = initial;
  }

  get length(): number {
    return this.#queue.length;
  }

  add(queued: Queued): void {
    if (queued.command.overwrite) this.clear('overwritten');
    this.#queue.push(queued);
  }

  clear(how: string): void {
    for (const queued of this.#queue.splice(0)) queued.dropped(how);
    this.#start = undefined;
    this.#elapsed = 0;
  }

  /** Moves on by one cycle, in which one command ends at most. */
  step(iteration: bigint, delta: bigint): void {
    const [queued] = this.#queue;
    if (!queued) return;
    const { target, duration, speed, iteration: arrival } = queued.command;
    const start = (this.#start ??= { from: this.desired, iteration: iteration - 1n });
    const length = speed ? (1e9 * Math.abs(target - start.from)) / speed : Number(duration ?? 0n);
    this.#elapsed += Number(delta);
    // A cycle's length is rounded to nanoseconds, so a sum of them may be one short.
    const byTime = this.#elapsed + 1 >= length ? 1 : this.#elapsed / length;
    const share =
      arrival && arrival > iteration ? Number(iteration - start.iteration) / Number(arrival - start.iteration) : byTime;
    this.desired = share < 1 ? start.from + (target - start.from) * share : target;
    if (share < 1) return;
    this.#queue.shift();
    this.#start = undefined;
    // Less than a cycle is passed on, and nothing to a speed, which would be exceeded.
    this.#elapsed = length >= delta && this.#queue[0]?.command.duration ? this.#elapsed - length : 0;
    queued.done();
  }
}
