import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { KernelParams } from '../../gen/sen.kernel.js';
import { isLocalBus } from '../bus/contact.js';
import { Listeners } from '../object/listeners.js';
import { ClockRole } from '../protocol/clock-messages.js';
import type { Router } from '../protocol/router.js';
import { messageOf, SenError } from '../types/errors.js';
import { ClockLinks } from './clock-links.js';
import { stepsIn, stepsOffset } from './cycle-time.js';
import { LockStep, type StepHost } from './lock-step.js';
import { StepDriver } from './step-driver.js';
import { SteppedComponents } from './stepped-components.js';

/** How long virtual time may run before links, signals and real-time components get a turn. */
const SLICE_MS = 5;
const END_OF_TIME = 2n ** 63n - 1n;

/** The clock of a kernel in virtual time. It moves its own components on, and with them the clocks that it drives. */
export class VirtualTime {
  readonly components: SteppedComponents;
  /** Told when the time has moved. */
  readonly listeners = new Listeners<() => void>();
  /** The clock does not pass `time`, and calls `reached` there. */
  end: { readonly time: bigint; reached(): void } | undefined;
  readonly #links: ClockLinks;
  readonly #lockStep: LockStep;
  readonly #driver: StepDriver;
  readonly #role: number;
  readonly #fail: StepHost['fail'];
  readonly #start: bigint;
  #queue: Promise<unknown>;
  #isRunning = false;
  #isFree = false;
  /** Where the run of equal steps began that the last step belongs to. */
  #stepsFrom: bigint;

  /** Nothing moves before `running` resolves. */
  constructor(params: KernelParams, router: Router, running: Promise<void>, fail: StepHost['fail']) {
    this.#fail = fail;
    this.#start = this.#stepsFrom = params.startTime;
    const bus = params.clockBus || params.bus;
    const isMaster = params.clockMaster && router.self.role === 'kernel' && !isLocalBus(bus);
    const follows = params.runMode === 'virtualTime' && !params.clockMaster && !isLocalBus(bus);
    const components = (this.components = new SteppedComponents(params.startTime, router.gate));
    this.#role = isMaster ? ClockRole.master : follows ? ClockRole.follower : ClockRole.alone;
    this.#links = new ClockLinks(router, bus);
    const host = { components, nextDue: () => this.#nextStop(), followed: () => this.#moved(), fail };
    this.#lockStep = new LockStep(this.#links, host, follows);
    this.#driver = new StepDriver(this.#links, this.#lockStep, components, { ...params, isMaster });
    this.#queue = running;
  }

  get time(): bigint {
    return this.components.time;
  }

  /** When the next cycle is due, here or on a clock that this one drives. */
  get nextDue(): bigint | undefined {
    return this.#driver.earliest(this.components.nextDue);
  }

  /** Lets the other clocks know of this one, once its components have started. */
  start(): void {
    this.#isRunning = true;
    this.#links.announce(this.#role);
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
      // Steps are counted from the start where they can be, so that they fall on the cycles of their rate.
      const taken = (from: bigint): number | undefined => stepsIn(this.time - from, delta);
      const from = [this.#start, this.#stepsFrom].find((time) => taken(time) !== undefined) ?? this.time;
      this.#stepsFrom = from;
      return this.#runTo(from + stepsOffset((taken(from) ?? 0) + count, delta), true);
    });
  }

  flush(): Promise<void> {
    return this.#inTurn(() => Promise.resolve(this.components.commit()));
  }

  /** Runs as fast as it can, until `halt` or the end. `failed` hears why, if it cannot. */
  run(failed: (reason: string) => void): void {
    this.#isFree = true;
    const runToEnd = async (): Promise<void> => {
      await this.#driver.admit();
      await this.#runTo(END_OF_TIME, true);
    };
    this.#queue = this.#queue.then(runToEnd).catch((error: unknown) => {
      if (!this.#failIfFault(error)) failed(messageOf(error));
    });
  }

  /** Ends the run. It resolves when the components and threads have committed the present step. */
  async halt(): Promise<void> {
    this.#lockStep.halted = true;
    this.#links.wake();
    if (!this.#isRunning) return;
    await Promise.all([this.#queue, this.#lockStep.idle]);
    this.#links.announce(ClockRole.none);
  }

  #inTurn(job: () => Promise<void>): Promise<void> {
    if (this.#isFree) {
      return Promise.reject(
        new SenError('invalid-state', 'this clock runs by itself: the runMode is virtualTimeRunning'),
      );
    }
    const done = this.#queue.then(async () => {
      const master = this.#lockStep.driver?.link.peerName;
      if (master !== undefined) throw new SenError('invalid-state', `this clock follows the master in ${master}`);
      if (this.#driver.hasNews) await this.#driver.admit();
      return job();
    });
    this.#queue = done.catch((error: unknown) => this.#failIfFault(error));
    return done;
  }

  // A `SenError` is a refusal, which leaves no step half done.
  #failIfFault(error: unknown): boolean {
    if (error instanceof SenError) return false;
    this.#fail('a step', error);
    return true;
  }

  async #runTo(wanted: bigint, flush: boolean): Promise<void> {
    const { components } = this;
    const driver = this.#driver;
    const target = this.end && this.end.time < wanted ? this.end.time : wanted;
    let sliceEnd = performance.now() + SLICE_MS;
    if (!this.#lockStep.halted) components.begin();
    while (!this.#lockStep.halted) {
      const due = this.nextDue ?? target;
      if (!driver.hasNews && (due > target || (due === target && target <= this.time))) break;
      components.commit();
      if (driver.hasNews) {
        await driver.admit();
      } else if (due === END_OF_TIME) {
        await this.#links.until(() => driver.hasNews || this.#lockStep.halted);
      } else if (performance.now() > sliceEnd) {
        this.listeners.each((listener) => listener());
        await yieldToEvents();
        sliceEnd = performance.now() + SLICE_MS;
      } else {
        const running = driver.hasMembers ? driver.step(due) : components.run(due);
        if (running) await running;
      }
    }
    if (flush || this.#lockStep.halted) components.commit();
    if (!this.#lockStep.halted && this.time < target) {
      if (driver.hasMembers) await driver.step(target);
      else components.time = target;
    }
    this.#moved();
  }

  #nextStop(): bigint | undefined {
    const due = this.components.nextDue;
    return this.end && (due === undefined || this.end.time < due) ? this.end.time : due;
  }

  #moved(): void {
    this.listeners.each((listener) => listener());
    if (this.end && this.time >= this.end.time) this.end.reached();
  }
}
