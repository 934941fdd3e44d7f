import { Participant } from '../bus/participant.js';
import { inspectorOf } from '../bus/queries.js';
import type { Api, Log } from '../object/api.js';
import { isThenable } from '../object/user-code.js';
import type { Component } from './component.js';
import { HostedObjects } from './hosted-objects.js';
import type { Internals } from './internals.js';
import { OwnerApi } from './owner-api.js';
import type { ComponentPlan } from './plan.js';

/** The kernel, as each of its components sees it. */
export interface Surroundings extends Omit<Internals, 'inspector' | 'stepped'> {
  requestStop(code: number): void;
}

/** One component and the three phases of its cycle. A pacer or the virtual clock decides when they run. */
export class ComponentRunner {
  readonly plan: ComponentPlan;
  readonly surroundings: Surroundings;
  readonly log: Log;
  readonly participant: Participant;
  readonly objects: HostedObjects;
  readonly internals: Internals;
  time: bigint;
  delta = 0n;
  deltaSeconds = 0;
  /** Called when there is input to drain or output to commit. */
  onWake: (() => void) | undefined;
  readonly #api: OwnerApi;
  #plugin: Component<never> | undefined;
  #lastUpdate: bigint;
  /** Updates run only between the end of `init` and the start of `stop`. */
  #updating = false;

  constructor(plan: ComponentPlan, surroundings: Surroundings, time: bigint, stepped: boolean) {
    this.plan = plan;
    this.surroundings = surroundings;
    this.time = this.#lastUpdate = time;
    this.log = surroundings.logging.logger(plan.name);
    this.participant = new Participant(
      surroundings.router,
      { name: plan.name, publishes: true, stepped },
      { log: this.log, now: () => this.time, drainIn: () => () => {}, wake: () => this.onWake?.() },
      stepped ? undefined : plan.queues, // Virtual time drops nothing.
    );
    const { publisher, userCode } = this.participant;
    this.objects = new HostedObjects(publisher, userCode, (place) => new OwnerApi(this, place));
    this.internals = { ...surroundings, stepped, inspector: inspectorOf(this.participant) };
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
    if (time > this.time) this.time = time;
    this.participant.drain();
    return this.#resumeAwaiting();
  }

  /** The second phase, with the same result as `drain`. */
  update(): Promise<void> | undefined {
    if (!this.#updating) return undefined;
    const delta = this.time - this.#lastUpdate;
    this.#lastUpdate = this.time;
    if (delta !== this.delta) this.deltaSeconds = Number((this.delta = delta)) / 1e9;
    if (this.#plugin?.update) this.participant.userCode.run('update', this.#updatePlugin, []);
    this.objects.update();
    return this.#resumeAwaiting();
  }

  commit(): void {
    this.participant.commit(this.time);
  }

  /** Runs the plugin's `stop`. Drains and commits may go on meanwhile, so that it can await calls. */
  async stopPlugin(): Promise<void> {
    this.#updating = false;
    try {
      await this.#plugin?.stop?.(this.#pluginApi);
    } catch (error) {
      this.participant.userCode.report('stop', error);
    }
  }

  /** Withdraws the objects with a last commit, and leaves the bus. */
  close(): void {
    this.participant.publisher.keepsEvents = false;
    this.objects.close();
    OwnerApi.end(this.#api);
    this.commit();
    this.participant.close(`${this.plan.name} has stopped`);
  }

  get #pluginApi(): Api<never> {
    return this.#api as Api<unknown> as Api<never>;
  }

  readonly #updatePlugin = (): unknown => this.#plugin?.update?.(this.#pluginApi);

  // A tick that is queued from a microtask runs after promise chains of any depth, and lets no timer in.
  #resumeAwaiting(): Promise<void> | undefined {
    const { userCode } = this.participant;
    if (!userCode.awaiting) return undefined;
    return new Promise((resolve) => {
      queueMicrotask(() =>
        process.nextTick(() => {
          userCode.awaiting = false;
          resolve();
        }),
      );
    });
  }
}
