import { randomUUID } from 'node:crypto';
import { setImmediate as afterThisCycle } from 'node:timers/promises';
import { $types as kernelTypes } from '../../gen/sen.kernel.js';
import { ClientParticipant } from '../client/client-participant.js';
import type { Cancel, Log } from '../object/api.js';
import { stackOf } from '../object/user-code.js';
import { Router } from '../protocol/router.js';
import { messageOf, SenError } from '../types/errors.js';
import { faultText, type Crash } from './crash.js';
import type { Measures } from './figures.js';
import { kernelComponentPlan } from './kernel-component.js';
import { Lineup } from './lineup.js';
import { Logging } from './logging.js';
import type { KernelPlan, ThreadHost, ThreadPlan } from './plan.js';
import { Tracer } from './trace.js';
import { VirtualTime } from './virtual-time.js';
import { RealTime, systemClock, type WallClock } from './wall-clock.js';

const DEFAULT_STEP = 33_333_333n;
/** How long a stop may take after a fault, which may have lost what a component or a step waits for. */
const PATIENCE_MS = 5000;

/** The life of a kernel: its start, its clocks, and its end, whether that is clean or fatal. */
export class Kernel {
  readonly logging: Logging;
  readonly log: Log;
  readonly router: Router;
  /** Resolves with the exit code, once all components have stopped. */
  readonly stopped: Promise<number>;
  readonly #plan: KernelPlan;
  readonly #scaledTime: RealTime;
  readonly #virtualTime: VirtualTime | undefined;
  readonly #lineup: Lineup;
  readonly #startedAt: number;
  readonly #clients: ClientParticipant[] = [];
  readonly #stopRequested: Promise<void>;
  readonly #patienceEnds: Promise<void>;
  #endPatience!: () => void;
  #cancelPatience: Cancel | undefined;
  #fault: SenError | undefined;
  #becomeRunning!: () => void;
  #beginStop!: () => void;
  #exitCode = 0;
  #starting: Promise<unknown> = Promise.resolve();
  #startFailure: SenError | undefined;
  #isStopping = false;
  #halted: Promise<void> | undefined;
  #cancelEnd: Cancel | undefined;

  constructor(plan: KernelPlan, clock: WallClock = systemClock) {
    const { params, parent } = plan;
    this.#plan = plan;
    this.#startedAt = parent?.place.startedAt ?? Date.now();
    this.logging = new Logging(params.logConfig, parent?.log);
    this.log = this.logging.logger('kernel');
    const self = parent?.place.self ?? { id: randomUUID(), appName: params.appName, role: 'kernel' };
    this.router = new Router(self, this.log, params);
    this.router.types.addOwn([...plan.types, ...kernelTypes.all()]);
    const running = new Promise<void>((resolve) => (this.#becomeRunning = resolve));
    this.#scaledTime = new RealTime(clock, params.timeScale, this.#startedAt);
    const isVirtual = params.runMode === 'virtualTime' || params.runMode === 'virtualTimeRunning';
    const fail = (place: string, error: unknown): void => this.fail(faultText(place, error));
    this.#virtualTime = isVirtual ? new VirtualTime(params, this.router, running, fail) : undefined;
    this.#stopRequested = new Promise((resolve) => (this.#beginStop = resolve));
    this.#patienceEnds = new Promise((resolve) => (this.#endPatience = resolve));
    const { router, logging } = this;
    const requestStop = (code: number): void => this.requestStop(code);
    const stopping = Promise.race([this.#stopRequested, parent?.stopping ?? this.#stopRequested]);
    const tracer = plan.trace && new Tracer(plan.trace, this.log);
    const own = parent ? [] : [kernelComponentPlan(params, this.#virtualTime, () => this.#lineup.figures())];
    this.#lineup = new Lineup(own, plan.components, {
      params,
      surroundings: { router, logging, running, stopping, configDir: plan.configDir, clock, tracer, requestStop, fail },
      wallTime: new RealTime(clock, 1, this.#startedAt),
      scaledTime: this.#scaledTime,
      virtualTime: this.#virtualTime,
      stopRequested: this.#stopRequested,
      isStopping: () => this.#isStopping,
      threadHost: (thread) => this.#hostOf(thread),
      failStart: (component, place, error) => this.#failStart(component, place, error),
    });
    this.stopped = this.#stopRequested.then(() => this.#stopAll());
  }

  /** The kernel's time, in nanoseconds since 1970. */
  get time(): bigint {
    return (this.#virtualTime ?? this.#scaledTime).time;
  }

  /** Resolves when all components have started. If one fails, those before it are stopped, and this rejects. */
  async start(): Promise<void> {
    await (this.#starting = this.#lineup.start());
    const failure = this.#startFailure ?? this.#fault;
    if (failure) {
      await this.stopped;
      throw failure;
    }
    this.#lineup.endStartUp();
    if (this.#plan.parent && !this.#isStopping) await Promise.race([this.#plan.parent.started(), this.#stopRequested]);
    if (this.#isStopping) return;
    this.#becomeRunning();
    this.#lineup.runThreads();
    if (!this.#plan.parent) this.#run();
    this.#virtualTime?.start();
  }

  /** Stops the whole kernel, also from one of its threads, which then waits for its turn. */
  requestStop(code: number): void {
    if (this.#plan.parent) this.#plan.parent.requestStop(code);
    else void this.stop(code);
  }

  /** Stops after the present cycle. The exit code is the first that is not 0, so no failure is hidden. */
  stop(code = 0): Promise<number> {
    this.#isStopping = true;
    this.#halted ??= this.#virtualTime?.halt();
    this.#exitCode ||= code;
    this.#beginStop();
    return this.stopped;
  }

  /** Moves virtual time on by steps of 1/30 s. */
  step(count = 1): Promise<void> {
    return this.#unlessFaulty(this.#standingClock().step(count, DEFAULT_STEP));
  }

  /** Moves virtual time on by that many nanoseconds. */
  advance(duration: bigint): Promise<void> {
    return this.#unlessFaulty(this.#standingClock().advance(duration));
  }

  /** A client inside this process, which sees all that the components see. */
  openClient(): ClientParticipant {
    const client = new ClientParticipant(this.router, this.logging.logger('client'));
    this.#clients.push(client);
    return client;
  }

  /** What a thread tells its kernel of its component. */
  measures(): Measures[] {
    return this.#lineup.measures();
  }

  /** Ends the whole kernel after a fault in our own code, as nothing that it computes can be trusted any more. */
  fail(text: string): void {
    if (this.#fault) return;
    this.#fault = new SenError('invalid-state', text);
    if (this.#plan.parent) this.#plan.parent.fail(text);
    else this.log.critical(text);
    this.reportCrash({ kind: 'fault', text });
    this.#cancelPatience = systemClock.after(PATIENCE_MS, this.#endPatience);
    void this.stop(1);
  }

  /** Writes a report, if one is wanted, and logs where it is. */
  reportCrash(crash: Crash): void {
    try {
      const path = this.#plan.crashReporter?.(crash, this.#lineup.figures());
      if (path !== undefined) this.log.critical(`wrote a crash report to ${path}`);
    } catch (error) {
      this.log.critical(`could not write a crash report: ${messageOf(error)}`);
    }
  }

  async #unlessFaulty(move: Promise<void>): Promise<void> {
    await move;
    if (this.#fault) throw this.#fault;
  }

  #standingClock(): VirtualTime {
    if (this.#virtualTime && this.#plan.params.runMode === 'virtualTime') return this.#virtualTime;
    throw new SenError('invalid-state', 'only a kernel whose runMode is virtualTime can be stepped');
  }

  #hostOf({ name }: ThreadPlan): ThreadHost {
    const { router, logging } = this;
    const { params, trace } = this.#plan;
    const self = { ...router.self, id: `${router.self.id}/${name}`, role: 'thread' as const };
    return {
      place: { self, kernel: router.self, startedAt: this.#startedAt, params, trace },
      router,
      logging,
      stopping: this.#stopRequested,
      requestStop: (code) => this.requestStop(code),
      fail: (text) => this.fail(text),
      reportCrash: (crash) => this.reportCrash(crash),
    };
  }

  #failStart(name: string, place: string, error: unknown): void {
    // Our own errors say all in their message, but for a bad value, whose stack has the user's line.
    const text = error instanceof SenError && error.code !== 'invalid-value' ? error.message : stackOf(error);
    const isFromThread = error instanceof SenError && error.code === 'start-failed';
    const failure = isFromThread
      ? error
      : new SenError('start-failed', `${name} did not start: ${place}: ${text}`, { cause: error });
    if (this.#startFailure) this.log.error(failure.message);
    else this.reportCrash({ kind: 'failedStart', text: failure.message });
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

  async #stopAll(): Promise<number> {
    await this.#starting;
    await Promise.race([this.#halted, this.#patienceEnds]);
    await afterThisCycle();
    this.#cancelEnd?.();
    await this.#lineup.stop(this.#patienceEnds);
    this.#cancelPatience?.();
    this.router.close('the kernel has stopped');
    await afterThisCycle(); // The clients in this process hear of the removals first.
    for (const client of this.#clients) client.close();
    return this.#startFailure || this.#fault ? 1 : this.#exitCode;
  }
}
