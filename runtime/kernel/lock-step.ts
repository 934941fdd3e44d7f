import { ClockRole, StepKind, type Go } from '../protocol/clock-messages.js';
import type { ClockLinks, ClockPeer } from './clock-links.js';
import type { SteppedComponents } from './stepped-components.js';

/** The kernel's clock, as a step concerns it. */
export interface StepHost {
  readonly components: SteppedComponents;
  /** When this clock next needs a step. */
  nextDue(): bigint | undefined;
  /** Called after each step that another clock has ordered. */
  followed(): void;
  /** Stops the kernel for an exception in the middle of a step. */
  fail(place: string, error: unknown): void;
}

/** Takes this clock through the steps that it shares with others, whether it orders them itself or follows. */
export class LockStep {
  /** The kernel that steps this clock, if another does. */
  driver: ClockPeer | undefined;
  /** Whether this clock sent a query in its last step. */
  hasAsked = false;
  /** Set once this clock takes no more steps. */
  halted = false;
  readonly #links: ClockLinks;
  readonly #host: StepHost;
  #following: Promise<void> = Promise.resolve();

  constructor(links: ClockLinks, host: StepHost, follows: boolean) {
    this.#links = links;
    this.#host = host;
    links.onGo = (from, go) => {
      const isMaster = follows && from.info?.role === ClockRole.master && from.info.bus === links.bus;
      if (!isMaster && !(from.isFamily && from.link.peer.role === 'kernel')) return;
      if (go.kind === StepKind.join) {
        this.driver = from;
        links.setMembers([]); // A step that an earlier driver left half ordered would wait for ever.
      }
      this.#following = this.#following
        .then(() => this.#follow(from, go))
        .catch((error: unknown) => host.fail('a step', error));
    };
    links.onLost = (peer) => this.#lose(peer);
  }

  /** Resolves when no step that another clock has ordered is under way. */
  get idle(): Promise<void> {
    return this.#following;
  }

  /** Takes one step. A "go" can overtake another link's commit, so it first waits for the members' last marks. */
  async take({ step, kind, time, members }: Go): Promise<void> {
    const links = this.#links;
    const { components } = this.#host;
    if (kind === StepKind.join) links.setMembers(members);
    else if (!this.#allCaughtUp()) await this.caughtUp();
    if (kind === StepKind.cycle) {
      const running = time > components.time ? components.run(time) : undefined;
      if (running) await running;
    } else {
      components.skipTo(time);
      if (kind === StepKind.begin) components.begin();
    }
    links.together(() => this.#finish(step));
  }

  /** Resolves when the members have finished our last step. A kernel that stops waits only for its own threads. */
  caughtUp(): Promise<void> {
    return this.#links.until(this.#allCaughtUp);
  }

  readonly #allCaughtUp = (): boolean =>
    this.#links.members.every((peer) => this.#links.hasCaughtUp(peer) || (this.halted && !peer.isFamily));

  #finish(step: number): void {
    const { components } = this.#host;
    const { gate } = this.#links.router;
    components.commit();
    gate.release();
    this.hasAsked = gate.hasAsked;
    gate.hasAsked = false;
    this.#links.finish({ step, hasAsked: this.hasAsked, time: components.time, nextDue: this.#host.nextDue() });
  }

  async #follow(from: ClockPeer, go: Go): Promise<void> {
    if (from !== this.driver || this.halted) return;
    await this.take(go);
    this.#host.followed();
  }

  #lose(peer: ClockPeer): void {
    const { router } = this.#links;
    const { link, info } = peer;
    if (link.sharesClock && info?.role !== ClockRole.none && !this.halted && !router.isClosed) {
      const outcome = peer === this.driver ? 'time stands until a master comes' : 'the steps go on without it';
      router.log.warn(`lost the clock of ${link.peerName}: ${outcome}`);
    }
    if (peer !== this.driver) return;
    this.driver = undefined;
    this.#links.setMembers([]);
  }
}
