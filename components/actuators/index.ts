import { BankBase, type Command, type Observation } from '../../gen/actuators.js';
import { SenError, type Api } from '../../runtime/index.js';
import { Actuator, type Queued } from './actuator.js';

const MOST_ACTUATORS = 65_536;

/** `actuators.Bank`. A driver is a subclass with `observe` and `drive`. */
export class Bank extends BankBase {
  #actuators: Actuator[] = [];
  #initial: readonly number[] = [];
  #iteration = 0n;
  #hasDriver = false;
  /** The answers that wait for this cycle's observation. */
  #due: ((observation: Observation) => void)[] = [];

  override registered(api: Api): void {
    void api;
    if (this.count > MOST_ACTUATORS) throw new SenError('limit-exceeded', `count: the limit is ${MOST_ACTUATORS}`);
    const given = this.desired.length > 0 ? this.desired : this.observe();
    this.#initial = this.#checked('desired', given ?? new Array<number>(this.count).fill(0));
    this.#actuators = this.#initial.map((initial) => new Actuator(initial));
    this.setNextDesired(this.#initial);
    this.setNextObserved(this.#initial);
  }

  // A promise lets the waiters' answers go out with this cycle's commit.
  override update({ time, delta, deltaSeconds }: Api): void | Promise<void> {
    const iteration = this.#iteration++;
    const measured = this.observe();
    for (const actuator of this.#actuators) actuator.step(iteration, delta);
    const desired = this.#actuators.map((actuator) => actuator.desired);
    const observed = measured ? this.#checked('observe()', measured) : this.#hasDriver ? this.nextObserved : desired;
    const observation = { iteration, time, desired, observed, frequency: delta > 0n ? 1 / deltaSeconds : 0 };
    this.setNextDesired(desired);
    this.setNextObserved(observed);
    this.setNextActive(this.#actuators.some(({ length }) => length > 0));
    this.setNextObservation(observation);
    const due = this.#due.splice(0);
    for (const answer of due) answer(observation);
    this.drive(desired);
    return due.length > 0 ? Promise.resolve() : undefined;
  }

  /** A driver gives where the actuators are. It is called at the start, and first in each cycle. */
  protected observe(): readonly number[] | undefined {
    return undefined;
  }

  /** A driver takes where they should be. It is called last in each cycle. */
  protected drive(desired: readonly number[]): void {
    void desired;
  }

  protected override acceptObserved(observed: readonly number[]): boolean {
    this.#checked('observed', observed);
    return (this.#hasDriver = true);
  }

  protected override commandImpl(batch: readonly Command[]): void {
    this.#check(batch);
    this.#queue(batch, { done: () => {}, dropped: () => {} });
  }

  protected override commandAndWaitImpl(batch: readonly Command[]): Promise<Observation> {
    this.#check(batch);
    return new Promise((resolve, reject) => {
      let left = batch.length;
      if (left === 0) this.#due.push(resolve);
      this.#queue(batch, {
        done: () => void (--left === 0 && this.#due.push(resolve)),
        dropped: (how) => reject(new SenError('invalid-state', `a command of the batch was ${how}`)),
      });
    });
  }

  protected override purgeImpl(): void {
    for (const actuator of this.#actuators) actuator.clear('purged');
  }

  protected override reinitImpl(): void {
    const direct = { duration: null, speed: null, iteration: null, overwrite: true };
    this.commandImpl(this.#initial.map((target, actuator) => ({ actuator, target, ...direct })));
  }

  #queue(batch: readonly Command[], listeners: Omit<Queued, 'command'>): void {
    for (const command of batch) this.#actuators[command.actuator]?.add({ command, ...listeners });
  }

  #check(batch: readonly Command[]): void {
    const lengths = this.#actuators.map(({ length }) => length);
    batch.forEach((command, at) => {
      const problem = problemOf(command, this.count);
      if (problem) throw new SenError('invalid-argument', `batch[${at}]: ${problem}`);
      const { actuator, overwrite } = command;
      if ((lengths[actuator] = overwrite ? 1 : (lengths[actuator] ?? 0) + 1) <= this.queueSize) return;
      throw new SenError(
        'limit-exceeded',
        `batch[${at}]: the queue of actuator ${actuator} is full, as queueSize is ${this.queueSize}`,
      );
    });
  }

  #checked(place: string, states: readonly number[]): readonly number[] {
    if (states.length === this.count) return [...states];
    throw new SenError('invalid-argument', `${place}: expected ${this.count} numbers, got ${states.length}`);
  }
}

function problemOf({ actuator, target, duration, speed, iteration }: Command, count: number): string | undefined {
  const paces = [duration, speed, iteration].filter((pace) => pace !== null && pace !== undefined);
  if (actuator >= count) return `there is no actuator ${actuator}, as count is ${count}`;
  if (!Number.isFinite(target)) return `expected a finite target, got ${target}`;
  if (paces.length > 1) return 'expected one of duration, speed and iteration at most';
  if ((duration ?? 0n) < 0n) return 'a duration cannot be negative';
  return (speed ?? 1) > 0 ? undefined : `expected a speed above 0, got ${speed}`;
}
