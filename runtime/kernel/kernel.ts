import { randomUUID } from 'node:crypto';
import { setImmediate as afterThisCycle } from 'node:timers/promises';
import { $types as kernelTypes } from '../../gen/sen.kernel.js';
import { ClientParticipant } from '../client/client-participant.js';
import type { Cancel, Log } from '../object/api.js';
import { stackOf } from '../object/user-code.js';
import { Router } from '../protocol/router.js';
import { SenError } from '../types/errors.js';
import { ComponentRunner, type Surroundings } from './component-runner.js';
import { kernelComponentPlan } from './kernel-component.js';
import { Logging } from './logging.js';
import { Pacer } from './pacer.js';
import type { ComponentPlan, KernelPlan, Thread, ThreadPlan } from './plan.js';
import { VirtualTime } from './virtual-time.js';
import { RealTime, systemClock, type WallClock } from './wall-clock.js';

/** A component that has started. One in virtual time has no pacer. */
interface Running {
  readonly runner: ComponentRunner;
  readonly pacer: Pacer | undefined;
}

const DEFAULT_STEP = 33_333_333n;

/** Starts components by rising group, runs their cycles, and stops them in reverse. */
export class Kernel {
  readonly logging: Logging;
  readonly log: Log;
  readonly router: Router;
  /** Resolves with the exit code, once all components have stopped. */
  readonly stopped: Promise<number>;
  readonly #plan: KernelPlan;
  readonly #wallTime: RealTime;
  readonly #scaledTime: RealTime;
  readonly #virtualTime: VirtualTime | undefined;
  readonly #surroundings: Surroundings;
  readonly #startedAt: number;
  readonly #components: Running[] = [];
  readonly #threads = new Map<ThreadPlan, Thread>();
  /** Stops each component that has started, in their order. */
  readonly #stoppers: (() => Promise<void>)[] = [];
  readonly #clients: ClientParticipant[] = [];
  readonly #stopRequested: Promise<number>;
  #becomeRunning!: () => void;
  #beginStop!: (code: number) => void;
  #starting: Promise<unknown> = Promise.resolve();
  #startFailure: SenError | undefined;
  #isStopping = false;
  #halted: Promise<void> | undefined;
  #cancelEnd: Cancel | undefined;

  constructor(plan: KernelPlan, clock: WallClock = systemClock) {
    const { params, parent } = plan;
    this.#plan = plan;
    this.#startedAt = parent?.place.startedAt ?? Date.now();
    this.logging = new Logging(params.logConfig.level, parent?.log);
    this.log = this.logging.logger('kernel');
    const self = parent?.place.self ?? { id: randomUUID(), appName: params.appName, role: 'kernel' };
    this.router = new Router(self, this.log, params);
    this.router.types.addOwn([...plan.types, ...kernelTypes.all()]);
    const running = new Promise<void>((resolve) => (this.#becomeRunning = resolve));
    this.#wallTime = new RealTime(clock, 1, this.#startedAt);
    this.#scaledTime = new RealTime(clock, params.timeScale, this.#startedAt);
    const isVirtual = params.runMode === 'virtualTime' || params.runMode === 'virtualTimeRunning';
    this.#virtualTime = isVirtual ? new VirtualTime(params, this.router, running) : undefined;
    const { router, logging } = this;
    this.#surroundings = {
      router,
      logging,
      running,
      configDir: plan.configDir,
      requestStop: (code) => this.requestStop(code),
    };
    this.#stopRequested = new Promise((resolve) => (this.#beginStop = resolve));
    this.stopped = this.#stopRequested.then((code) => this.#stopAll(code));
  }

  /** The kernel's time, in nanoseconds since 1970. */
  get time(): bigint {
    return (this.#virtualTime ?? this.#scaledTime).time;
  }

  /** Resolves when all components have started. If one fails, those before it are stopped, and this rejects. */
  async start(): Promise<void> {
    await (this.#starting = this.#startAll());
    if (this.#startFailure) {
      await this.stopped;
      throw this.#startFailure;
    }
    for (const { runner } of this.#components) runner.participant.userCode.onFatal = undefined;
    if (this.#plan.parent && !this.#isStopping) await Promise.race([this.#plan.parent.started(), this.#stopRequested]);
    if (this.#isStopping) return;
    this.#becomeRunning();
    for (const thread of this.#threads.values()) thread.run();
    if (!this.#plan.parent) this.#run();
    this.#virtualTime?.start();
  }

  /** Stops the whole kernel, also from one of its threads, which then waits for its turn. */
  requestStop(code: number): void {
    if (this.#plan.parent) this.#plan.parent.requestStop(code);
    else void this.stop(code);
  }

  /** Stops after the present cycle. The first request decides the exit code. */
  stop(code = 0): Promise<number> {
    this.#isStopping = true;
    this.#halted ??= this.#virtualTime?.halt();
    this.#beginStop(code);
    return this.stopped;
  }

  /** Moves virtual time on by steps of 1/30 s. */
  step(count = 1): Promise<void> {
    return this.#standingClock().step(count, DEFAULT_STEP);
  }

  /** Moves virtual time on by that many nanoseconds. */
  advance(duration: bigint): Promise<void> {
    return this.#standingClock().advance(duration);
  }

  /** A client inside this process, which sees all that the components see. */
  openClient(): ClientParticipant {
    const client = new ClientParticipant(this.router, this.logging.logger('client'));
    this.#clients.push(client);
    return client;
  }

  /** How many of a component's cycles ended after the next one was due. */
  overrunsOf(name: string): number {
    return this.#components.find(({ runner }) => runner.plan.name === name)?.pacer?.overruns ?? 0;
  }

  #standingClock(): VirtualTime {
    if (this.#virtualTime && this.#plan.params.runMode === 'virtualTime') return this.#virtualTime;
    throw new SenError('invalid-state', 'only a kernel whose runMode is virtualTime can be stepped');
  }

  // A group commits together, so that its components hear the events that the others emit as they start.
  async #startAll(): Promise<void> {
    const { params, components, parent } = this.#plan;
    const own = parent ? [] : [kernelComponentPlan(params, this.#virtualTime)];
    const plans = [...own, ...components.toSorted((a, b) => a.group - b.group)];
    for (const plan of plans) if ('launch' in plan) this.#threads.set(plan, this.#launch(plan));
    for (const [index, plan] of plans.entries()) {
      if (this.#isStopping) return;
      try {
        const initialising = 'launch' in plan ? this.#startThread(plan) : this.#startComponent(plan);
        if (initialising || plan.group !== plans[index + 1]?.group) this.#commitAndPace();
        if (initialising) await Promise.race([initialising, this.#stopRequested]);
        if (initialising && !this.#isStopping) this.#commitAndPace();
      } catch (error) {
        this.#failStart(plan, 'init', error);
      }
    }
    // An `async registered` that fails at once fails the start too.
    if (this.#components.some(({ runner }) => runner.participant.userCode.awaiting)) {
      await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
    }
  }

  #launch(plan: ThreadPlan): Thread {
    const { router, logging } = this;
    const self = { ...router.self, id: `${router.self.id}/${plan.name}`, role: 'thread' as const };
    const place = { self, kernel: router.self, startedAt: this.#startedAt, params: this.#plan.params };
    return plan.launch({ place, router, logging, requestStop: (code) => this.requestStop(code) });
  }

  #startThread(plan: ThreadPlan): Promise<void> {
    const thread = this.#threads.get(plan) as Thread;
    this.#stoppers.push(() => thread.stop());
    return thread.start();
  }

  #startComponent(plan: ComponentPlan): Promise<void> | undefined {
    const virtualTime = plan.realTime ? undefined : this.#virtualTime;
    const realTime = plan.realTime ? this.#wallTime : this.#scaledTime;
    const runner = new ComponentRunner(plan, this.#surroundings, (virtualTime ?? realTime).time, !!virtualTime);
    runner.participant.userCode.onFatal = (place, error) => this.#failStart(plan, place, error);
    virtualTime?.components.add(runner);
    const pacer = virtualTime ? undefined : new Pacer(runner, realTime);
    this.#components.push({ runner, pacer });
    this.#stoppers.push(async () => {
      await runner.stopPlugin();
      pacer?.stop();
      runner.close();
    });
    return runner.start();
  }

  #commitAndPace(): void {
    if (this.#startFailure) return;
    for (const { runner, pacer } of this.#components) {
      runner.commit();
      if (this.#plan.params.runMode !== 'startAndStop' || runner.plan.realTime) pacer?.start();
    }
  }

  #failStart({ name }: ComponentPlan | ThreadPlan, place: string, error: unknown): void {
    // Our own errors say all in their message, but for a bad value, whose stack has the user's line.
    const text = error instanceof SenError && error.code !== 'invalid-value' ? error.message : stackOf(error);
    const isFromThread = error instanceof SenError && error.code === 'start-failed';
    const failure = isFromThread
      ? error
      : new SenError('start-failed', `${name} did not start: ${place}: ${text}`, { cause: error });
    if (this.#startFailure) this.log.error(failure.message);
    this.#startFailure ??= failure;
    void this.stop(1);
  }

  #run(): void {
    const { params, runFor } = this.#plan;
    const stop = (): void => void this.stop();
    if (params.runMode === 'startAndStop') return stop();
    if (runFor !== undefined && this.#virtualTime) this.#virtualTime.end = { time: this.time + runFor, reached: stop };
    else if (runFor !== undefined) this.#cancelEnd = this.#scaledTime.at(this.time + runFor, stop);
    if (params.runMode === 'virtualTimeRunning') {
      this.#virtualTime?.run((reason) => {
        this.log.error(reason);
        void this.stop(1);
      });
    }
  }

  async #stopAll(code: number): Promise<number> {
    await this.#starting;
    await this.#halted;
    await afterThisCycle();
    this.#cancelEnd?.();
    for (const { runner } of this.#components) {
      runner.participant.userCode.onFatal = undefined;
      if (!runner.participant.contact.stepped) runner.commit(); // Answers that are ready still go out over the links.
    }
    for (const stop of this.#stoppers.toReversed()) await stop();
    await Promise.all([...this.#threads.values()].map((thread) => thread.stop())); // Some may never have had their turn.
    this.router.close('the kernel has stopped');
    await afterThisCycle(); // The clients in this process hear of the removals first.
    for (const client of this.#clients) client.close();
    return this.#startFailure ? 1 : code;
  }
}
