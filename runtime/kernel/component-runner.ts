import { Participant } from '../bus/participant.js';
import { inspectorOf } from '../bus/queries.js';
import type { Api, Log } from '../object/api.js';
import { isThenable } from '../object/user-code.js';
import type { Component } from './component.js';
import { CycleMeter } from './cycle-meter.js';
import { HostedObjects } from './hosted-objects.js';
import type { Internals, Turn } from './internals.js';
import { findClass } from './make-object.js';
import { OwnerApi } from './owner-api.js';
import type { ComponentPlan } from './plan.js';
import type { Tracer, Track } from './trace.js';
import type { WallClock } from './wall-clock.js';

/** The kernel, as each of its components sees it. */
export interface Surroundings extends Omit<
  Internals,
  'inspector' | 'stepped' | 'freqHz' | 'userCode' | 'scripts' | 'classOf' | 'takeTurns' | 'drainRest' | 'commitAs'
> {
  readonly clock: WallClock;
  readonly tracer?: Tracer;
  requestStop(code: number): void;
  /** Stops the kernel for an exception that is not the user's. */
  fail(place: string, error: unknown): void;
}

/** One component and the three phases of its cycle. A pacer or the virtual clock decides when they run. */
export class ComponentRunner {
  readonly plan: ComponentPlan;
  readonly surroundings: Surroundings;
  readonly log: Log;
  readonly participant: Participant;
  readonly objects: HostedObjects;
  readonly internals: Internals;
  readonly meter: CycleMeter;
  /** Set once a phase has been cut short. It then runs no more, so that nobody sees half a cycle. */
  isBroken = false;
  time: bigint;
  delta = 0n;
  deltaSeconds = 0;
  /** Called when there is input to drain or output to commit. */
  onWake: (() => void) | undefined;
  readonly #api: OwnerApi;
  readonly #track: Track | undefined;
  #plugin: Component<never> | undefined;
  #lastUpdate: bigint;
  /** Updates run only between the end of `init` and the start of `stop`. */
  #updating = false;
  /** Whether the next commit ends a whole cycle, and not one that only answers input. */
  #hasUpdated = false;
  #turn: Turn | undefined;
  #isInTurn = false;

  constructor(plan: ComponentPlan, surroundings: Surroundings, time: bigint, stepped: boolean) {
    this.plan = plan;
    this.surroundings = surroundings;
    this.time = this.#lastUpdate = time;
    this.meter = new CycleMeter(surroundings.clock, stepped);
    this.#track = surroundings.tracer?.track(plan.name);
    this.log = surroundings.logging.logger(plan.name);
    this.participant = new Participant(
      surroundings.router,
      { name: plan.name, publishes: true, stepped },
      { log: this.log, now: () => this.time, drainIn: () => () => {}, wake: () => this.onWake?.() },
      stepped ? undefined : plan.queues, // Virtual time drops nothing.
    );
    const { publisher, userCode } = this.participant;
    this.objects = new HostedObjects(publisher, userCode, (place) => new OwnerApi(this, place));
    this.internals = {
      ...surroundings,
      stepped,
      freqHz: plan.freqHz,
      userCode,
      scripts: plan.scripts,
      inspector: inspectorOf(this.participant),
      classOf: (className) => findClass(plan.classes, className).type,
      takeTurns: (turn) => {
        this.#turn = turn;
        return () => this.participant.later(() => {});
      },
      drainRest: () => this.#drainRest(),
      commitAs: (time) => this.participant.commit(time),
    };
    this.#api = new OwnerApi(this, plan.name);
  }

  /** Registers the configured objects and runs `init`. It gives a promise only if `init` does. */
  start(): Promise<void> | undefined {
    const { userCode } = this.participant;
    for (const { name, create, values, bus } of this.plan.objects) {
      userCode.run(name, () => this.objects.add(new create(name, values), bus), []);
    }
    const plugin = this.plan.plugin && new this.plan.plugin();
    const started = (): void => {
      this.#plugin = plugin; // One whose `init` failed is not stopped.
      this.#updating = true;
    };
    const result = plugin?.init?.(this.#pluginApi);
    if (isThenable(result)) return Promise.resolve(result).then(started);
    started();
    return undefined;
  }

  /** Moves the clock on as if a cycle had run at that time. */
  skipTo(time: bigint): void {
    this.time = this.#lastUpdate = time;
  }

  /** The first phase. It gives a promise if code that awaits calls has yet to resume. */
  drain(time: bigint): Promise<void> | undefined {
    if (this.isBroken) return undefined;
    if (time > this.time) this.time = time;
    this.meter.begin();
    this.#track?.enter('drain');
    try {
      this.participant.drain();
    } catch (error) {
      this.#break('drain', error);
    }
    return this.#resumeAwaiting();
  }

  /** The second phase, with the same result as `drain`. */
  update(): Promise<void> | undefined {
    if (!this.#updating || this.isBroken) return this.answer();
    this.meter.enter();
    this.#track?.enter('update');
    this.#hasUpdated = true;
    const delta = this.time - this.#lastUpdate;
    this.#lastUpdate = this.time;
    if (delta !== this.delta) this.deltaSeconds = Number((this.delta = delta)) / 1e9;
    try {
      if (this.#plugin?.update) this.participant.userCode.run('update', this.#updatePlugin, []);
      this.objects.update();
    } catch (error) {
      this.#break('update', error);
    }
    return this.#takeTurn(true) ?? this.#resumeAwaiting();
  }

  /** What stands in for the second phase where a drain only answers input. */
  answer(): Promise<void> | undefined {
    return this.#takeTurn(false);
  }

  commit(): void {
    if (this.isBroken || this.#isInTurn) return;
    this.meter.enter();
    this.#track?.enter('commit');
    try {
      this.participant.commit(this.time);
    } catch (error) {
      this.#break('commit', error);
    }
    if (this.#hasUpdated) this.meter.end();
    this.#track?.leave();
    this.#hasUpdated = false;
  }

  /** Runs the plugin's `stop`. In real time, drains and commits go on meanwhile, so that it can await calls. */
  async stopPlugin(): Promise<void> {
    this.#updating = false;
    this.participant.caller.hearsNoAnswers = this.internals.stepped;
    try {
      await this.#plugin?.stop?.(this.#pluginApi);
    } catch (error) {
      this.participant.userCode.report('stop', error);
    }
  }

  /** Withdraws the objects with a last commit, and leaves the bus. */
  close(): void {
    this.participant.publisher.keepsEvents = false;
    this.#isInTurn = false;
    try {
      this.objects.close();
      OwnerApi.end(this.#api);
    } catch (error) {
      this.#break('stop', error);
    }
    this.commit();
    this.participant.close(`${this.plan.name} has stopped`);
  }

  get #pluginApi(): Api<never> {
    return this.#api as Api<unknown> as Api<never>;
  }

  readonly #updatePlugin = (): unknown => this.#plugin?.update?.(this.#pluginApi);

  // A drain can bring what a publisher had held back.
  #drainRest(): void {
    while (!this.isBroken && this.participant.hasInput) this.participant.drain();
  }

  #break(phase: string, error: unknown): void {
    this.isBroken = true;
    this.onWake = undefined;
    this.surroundings.fail(`the ${phase} of ${this.plan.name}`, error);
  }

  #takeTurn(isUpdate: boolean): Promise<void> | undefined {
    const turn = this.isBroken ? undefined : this.#turn?.(isUpdate);
    if (!turn) return undefined;
    this.#isInTurn = true;
    if (!isUpdate) this.meter.enter();
    return turn.then(() => {
      this.#isInTurn = false;
      this.participant.userCode.awaiting = true;
      return this.#resumeAwaiting();
    });
  }

  #leavePhase(): void {
    this.meter.leave();
    this.#track?.leave();
  }

  // A tick that is queued from a microtask runs after promise chains of any depth, and lets no timer in.
  #resumeAwaiting(): Promise<void> | undefined {
    const { userCode } = this.participant;
    if (!userCode.awaiting) return void this.#leavePhase();
    return new Promise((resolve) => {
      queueMicrotask(() =>
        process.nextTick(() => {
          userCode.awaiting = false;
          this.#leavePhase();
          resolve();
        }),
      );
    });
  }
}
