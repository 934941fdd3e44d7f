import { randomInt } from 'node:crypto';
import { ClockRole, goMessage, StepKind, type Go } from '../protocol/clock-messages.js';
import { SenError } from '../types/errors.js';
import type { ClockLinks, ClockPeer } from './clock-links.js';
import type { LockStep } from './lock-step.js';
import type { SteppedComponents } from './stepped-components.js';
import { systemClock } from './wall-clock.js';

/** How long a step waits for new clocks to link to all the others, and for missing ones before it says so. */
const PATIENCE_MS = 5000;

/** What decides whom a kernel steps besides its own threads. */
export interface DriverSettings {
  readonly isMaster: boolean;
  readonly expectClocks: number;
}

/** Orders the steps of a kernel's threads and, for a master, of the other clocks on its bus. */
export class StepDriver {
  readonly #links: ClockLinks;
  readonly #lockStep: LockStep;
  readonly #components: SteppedComponents;
  readonly #isMaster: boolean;
  #expected: number;
  #members: readonly ClockPeer[] = [];
  #version = -1;
  #hasBegun = true;
  // Marks that are left from another driver's steps must not pass for ours.
  #step = randomInt(2 ** 40);

  constructor(links: ClockLinks, lockStep: LockStep, components: SteppedComponents, settings: DriverSettings) {
    this.#links = links;
    this.#lockStep = lockStep;
    this.#components = components;
    this.#isMaster = settings.isMaster;
    this.#expected = settings.isMaster ? settings.expectClocks : 0;
  }

  /** Whether `admit` has something to look at. */
  get hasNews(): boolean {
    return this.#version !== this.#links.version;
  }

  get hasMembers(): boolean {
    return this.#links.members.length > 0;
  }

  /** The earlier of a time and the members' next cycles. */
  earliest(own: bigint | undefined): bigint | undefined {
    let next = own;
    for (const { mark } of this.#links.members) {
      const due = mark?.nextDue;
      if (due !== undefined && (next === undefined || due < next)) next = due;
    }
    return next;
  }

  /** Takes in the clocks that have come. Time never goes back, so all move on to the latest of them. */
  async admit(): Promise<void> {
    while (this.hasNews && !this.#lockStep.halted) {
      await this.#awaitExpected();
      await this.#awaitLinks();
      this.#refuseRival();
      this.#version = this.#links.version;
      const candidates = this.#candidates();
      const isSame = candidates.length === this.#members.length && candidates.every((peer) => peer.link.sharesClock);
      this.#members = candidates;
      if (isSame && this.#hasBegun) continue;
      this.#hasBegun = false;
      const ids = [this.#links.router.self.id, ...candidates.map(({ link }) => link.peer.id)];
      await this.#order(StepKind.join, this.#components.time, ids);
      if (this.hasNews) continue; // The others would wait for a member that only we have lost.
      const times = this.#links.members.flatMap(({ mark }) => mark?.time ?? []);
      await this.#order(
        StepKind.begin,
        times.reduce((a, b) => (a > b ? a : b), this.#components.time),
      );
      this.#hasBegun = true;
    }
  }

  /** Runs the cycles that are due at a time on all members, and resolves when all have committed. */
  async step(time: bigint): Promise<void> {
    await this.#order(StepKind.cycle, time);
    if (this.hasNews) await this.admit();
    // The answer to a query leaves its publisher after that one's mark, so it takes one more to bring it in.
    if (this.#lockStep.hasAsked || this.#links.members.some(({ mark }) => mark?.hasAsked)) {
      await this.#order(StepKind.cycle, this.#components.time);
    }
  }

  async #order(kind: number, time: bigint, members: readonly string[] = []): Promise<void> {
    if (this.#lockStep.halted) return;
    const go: Go = { step: ++this.#step, kind, time, members };
    const bytes = goMessage(go);
    // It does not wait to leave with our commits, or the members could not run their cycles while we run ours.
    for (const { link } of this.#members) link.wire.send(bytes);
    await this.#lockStep.take(go);
    await this.#lockStep.caughtUp();
  }

  #candidates(): ClockPeer[] {
    return this.#links.peers.filter(({ info, isFamily }) => {
      if (isFamily) return info !== undefined && info.role !== ClockRole.none;
      return this.#isMaster && info?.role === ClockRole.follower && info.bus === this.#links.bus;
    });
  }

  async #awaitExpected(): Promise<void> {
    const count = (): number => 1 + this.#candidates().filter(({ link }) => link.peer.role === 'kernel').length;
    const areThere = (): boolean =>
      count() >= this.#expected && this.#links.peers.every(({ isFamily, info }) => info || !isFamily);
    if (!(await this.#patiently(areThere))) {
      const { router, bus } = this.#links;
      if (count() < this.#expected)
        router.log.info(`waiting for clocks on ${bus}: ${count()} of ${this.#expected} are there`);
      await this.#links.until(() => areThere() || this.#lockStep.halted);
    }
    this.#expected = 0;
  }

  // Links come up one by one. Components that met only after the first step would make a run differ from the next.
  async #awaitLinks(): Promise<void> {
    if (await this.#patiently(() => this.#missingLink() === undefined)) return;
    this.#links.router.log.warn(`${this.#missingLink()}, so their components do not see each other`);
  }

  #missingLink(): string | undefined {
    const all = this.#candidates();
    const ids = [this.#links.router.self.id, ...all.map(({ link }) => link.peer.id)];
    const isNew = (peer: ClockPeer): boolean => !this.#members.includes(peer);
    for (const a of all) {
      if (isNew(a) && !a.info?.family.every((id) => ids.includes(id))) return `${a.link.peerName} lacks a thread`;
      const b = all.find((b) => b !== a && (isNew(a) || isNew(b)) && !a.info?.linked.includes(b.link.peer.id));
      if (b) return `the clocks of ${a.link.peerName} and ${b.link.peerName} have no link`;
    }
    return undefined;
  }

  async #patiently(holds: () => boolean): Promise<boolean> {
    if (holds()) return true;
    let isLate = false;
    const cancel = systemClock.after(PATIENCE_MS, () => {
      isLate = true;
      this.#links.wake();
    });
    await this.#links.until(() => isLate || this.#lockStep.halted || holds());
    cancel();
    return this.#lockStep.halted || holds();
  }

  #refuseRival(): void {
    const { bus, peers } = this.#links;
    const rival = this.#isMaster && peers.find(({ info }) => info?.role === ClockRole.master && info.bus === bus);
    if (rival) throw new SenError('invalid-state', `${bus} has a second master, in ${rival.link.peerName}`);
  }
}
