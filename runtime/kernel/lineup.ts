import type { ComponentState } from '../../gen/sen.kernel.js';
import { ComponentRunner, type Surroundings } from './component-runner.js';
import { linkFigures, measure, NO_MEASURES, type Figures, type Measures } from './figures.js';
import { Pacer } from './pacer.js';
import type { ComponentPlan, KernelPlan, Thread, ThreadHost, ThreadPlan } from './plan.js';
import type { VirtualTime } from './virtual-time.js';
import type { RealTime } from './wall-clock.js';

/** The kernel, as its lineup sees it. */
export interface LineupHost {
  readonly params: KernelPlan['params'];
  readonly surroundings: Surroundings;
  readonly wallTime: RealTime;
  readonly scaledTime: RealTime;
  readonly virtualTime: VirtualTime | undefined;
  readonly stopRequested: Promise<unknown>;
  isStopping(): boolean;
  threadHost(plan: ThreadPlan): ThreadHost;
  failStart(component: string, place: string, error: unknown): void;
}

/** One component, here or in a thread. One in virtual time has no pacer. */
interface Member {
  readonly plan: ComponentPlan | ThreadPlan;
  state: ComponentState;
  runner?: ComponentRunner;
  pacer?: Pacer;
  thread?: Thread;
}

/** A kernel's components: it starts them by rising group, tells how they are doing, and stops them in reverse. */
export class Lineup {
  readonly #host: LineupHost;
  /** The kernel's own come first. */
  readonly #members: readonly Member[];
  readonly #configured: readonly Member[];
  /** Those whose turn to start has come. */
  readonly #begun: Member[] = [];
  #hasFailed = false;

  constructor(own: readonly ComponentPlan[], configured: KernelPlan['components'], host: LineupHost) {
    const memberOf = (plan: Member['plan']): Member => ({ plan, state: 'loaded' });
    this.#host = host;
    this.#configured = configured.toSorted((a, b) => a.group - b.group).map(memberOf);
    this.#members = [...own.map(memberOf), ...this.#configured];
  }

  /** A group commits together, so that its components hear the events that the others emit as they start. */
  async start(): Promise<void> {
    const host = this.#host;
    const members = this.#members;
    for (const member of members) {
      if ('launch' in member.plan) member.thread = member.plan.launch(host.threadHost(member.plan));
    }
    for (const [index, member] of members.entries()) {
      if (host.isStopping()) return;
      try {
        const initialising = this.#begin(member);
        if (initialising || member.plan.group !== members[index + 1]?.plan.group) this.#commitAndPace();
        if (initialising) await Promise.race([initialising, host.stopRequested]);
        if (host.isStopping()) continue;
        member.state = 'running';
        if (initialising) this.#commitAndPace();
      } catch (error) {
        this.#failStart(member, 'init', error);
      }
    }
    // An `async registered` that fails at once fails the start too.
    if (members.some(({ runner }) => runner?.participant.userCode.awaiting)) {
      await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
    }
  }

  /** From now on, errors in the components' code are only logged. */
  endStartUp(): void {
    for (const { runner } of this.#members) if (runner) runner.participant.userCode.onFatal = undefined;
  }

  /** Tells the threads that all components have started. */
  runThreads(): void {
    for (const { thread } of this.#members) thread?.run();
  }

  /** Once `patienceEnds`, it waits no more for any component. */
  async stop(patienceEnds: Promise<void>): Promise<void> {
    this.endStartUp();
    for (const { runner } of this.#begun) {
      if (runner && !runner.participant.contact.stepped) runner.commit(); // Answers that are ready still go out.
    }
    const unbegun = this.#members.filter((member) => !this.#begun.includes(member));
    for (const member of [...this.#begun.toReversed(), ...unbegun]) {
      const { runner, pacer, thread } = member;
      await Promise.race([thread?.stop() ?? runner?.stopPlugin(), patienceEnds]);
      pacer?.stop();
      runner?.close();
      if (member.state !== 'error') member.state = 'stopped';
    }
  }

  /** The measures of the configured components. Each call starts a new period of their cycle times. */
  measures(): Measures[] {
    return this.#configured.map(({ runner, thread }) => thread?.measures ?? (runner ? measure(runner) : NO_MEASURES));
  }

  /** The same, with the components' states and the links. */
  figures(): Figures {
    const measures = this.measures();
    const components = this.#configured.map(({ plan, state, runner, thread }, index) => ({
      component: plan.name,
      thread: 'launch' in plan,
      state: runner?.isBroken || thread?.hasCrashed ? 'error' : state,
      ...(measures[index] as Measures).counts,
    }));
    const lags = measures.flatMap(({ lags }) => lags);
    const links = [...this.#host.surroundings.router.links];
    return { components, links: new Map(links.map((link) => [link, linkFigures(link, lags)])) };
  }

  #begin(member: Member): Promise<void> | undefined {
    const { plan } = member;
    const host = this.#host;
    member.state = 'initializing';
    this.#begun.push(member);
    if ('launch' in plan) return member.thread?.start();
    const virtualTime = plan.realTime ? undefined : host.virtualTime;
    const realTime = plan.realTime ? host.wallTime : host.scaledTime;
    const runner = new ComponentRunner(plan, host.surroundings, (virtualTime ?? realTime).time, !!virtualTime);
    member.runner = runner;
    runner.participant.userCode.onFatal = (place, error) => this.#failStart(member, place, error);
    if (virtualTime) virtualTime.components.add(runner);
    else member.pacer = new Pacer(runner, realTime);
    return runner.start();
  }

  #commitAndPace(): void {
    if (this.#hasFailed) return;
    for (const { plan, runner, pacer } of this.#begun) {
      runner?.commit();
      if (this.#host.params.runMode !== 'startAndStop' || plan.realTime) pacer?.start();
    }
  }

  #failStart(member: Member, place: string, error: unknown): void {
    this.#hasFailed = true;
    member.state = 'error';
    this.#host.failStart(member.plan.name, place, error);
  }
}
