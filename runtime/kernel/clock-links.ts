import type { Route } from '../bus/contact.js';
import {
  clockMessage,
  ClockRole,
  markMessage,
  readClock,
  readGo,
  readMark,
  type ClockInfo,
  type Go,
  type Mark,
} from '../protocol/clock-messages.js';
import type { Link } from '../protocol/link.js';
import { Message } from '../protocol/messages.js';
import type { Router } from '../protocol/router.js';
import { isClient } from '../protocol/transport.js';
import type { ByteReader } from '../types/byte-reader.js';

/** A linked kernel or thread, which may turn out to be a clock. */
export interface ClockPeer {
  readonly link: Link;
  readonly isFamily: boolean;
  /** Set once it has said that it runs in virtual time. */
  info?: ClockInfo;
  /** The last step that it has finished. */
  step: number;
  mark?: Mark;
}

/** What the clocks of several kernels and threads know of each other: who they are, and how far each has come. */
export class ClockLinks {
  readonly router: Router;
  readonly bus: string;
  /** The last step that was finished here. */
  step = 0;
  /** The linked clocks that take the same steps as this one. */
  members: readonly ClockPeer[] = [];
  /** Counts the changes of who is linked and what they are. */
  version = 0;
  onGo: ((from: ClockPeer, go: Go) => void) | undefined;
  onLost: ((peer: ClockPeer) => void) | undefined;
  readonly #peers = new Map<Route, ClockPeer>();
  #memberIds: ReadonlySet<string> = new Set();
  #role: number | undefined;
  #waiters: (() => void)[] = [];

  constructor(router: Router, bus: string) {
    this.router = router;
    this.bus = bus;
    router.linkListeners.add((link) => isClient(link.peer) || this.#add(link));
    router.gate.isAhead = (route) => route.sharesClock && !route.isLocal && this.hasCaughtUp(this.#peers.get(route));
  }

  get peers(): ClockPeer[] {
    return [...this.#peers.values()];
  }

  /** Tells every peer, now and later, which `ClockRole` this clock plays. */
  announce(role: number): void {
    this.#role = role;
    for (const peer of this.#peers.values()) this.#announceTo(peer);
  }

  setMembers(ids: Iterable<string>): void {
    this.#memberIds = new Set(ids);
    this.#refresh();
  }

  /** Whether all that a peer has sent up to our last step has come. It is never more than one step ahead. */
  hasCaughtUp(peer: ClockPeer | undefined): boolean {
    return peer?.step === this.step || peer?.step === this.step + 1;
  }

  /** Runs the end of a step so that its commits and its mark reach each member in one write. */
  together(send: () => void): void {
    const { members } = this;
    for (const { link } of members) link.wire.gather();
    try {
      send();
    } finally {
      for (const { link } of members) link.wire.flush();
    }
  }

  /** Ends a step: the members learn that they have all of it. */
  finish(mark: Mark): void {
    this.step = mark.step;
    const bytes = markMessage(mark);
    // A member that has yet to tell us what it is may be waiting already.
    for (const { link } of this.#peers.values()) if (this.#memberIds.has(link.peer.id)) link.wire.send(bytes);
  }

  /** Resolves once a condition holds. It is tried after each message of a clock, and each `wake`. */
  async until(holds: () => boolean): Promise<void> {
    while (!holds()) await new Promise<void>((resolve) => this.#waiters.push(resolve));
  }

  wake(): void {
    for (const resolve of this.#waiters.splice(0)) resolve();
  }

  #add(link: Link): void {
    const peer: ClockPeer = { link, isFamily: this.router.isFamily(link.peer), step: NaN };
    this.#peers.set(link, peer);
    link.onClockMessage = (tag, reader) => this.#read(peer, tag, reader);
    void link.closed.then(() => {
      this.#peers.delete(link);
      this.onLost?.(peer);
      this.#changed();
    });
    this.#announceTo(peer);
    this.version++;
  }

  #read(peer: ClockPeer, tag: number, reader: ByteReader): void {
    if (tag === Message.go) return this.onGo?.(peer, readGo(reader));
    if (tag === Message.mark) {
      peer.mark = readMark(reader);
      peer.step = peer.mark.step;
      return this.wake();
    }
    const before = peer.info;
    peer.info = readClock(reader);
    peer.step = peer.info.step;
    if (peer.info.role === ClockRole.none) this.onLost?.(peer);
    if (peer.info.role !== before?.role) this.#changed();
    else this.wake();
  }

  // Only a master needs to know whom we are linked to.
  #changed(): void {
    this.version++;
    this.#refresh();
    for (const peer of this.#peers.values()) {
      if (peer.info?.role === ClockRole.master || (peer.isFamily && peer.link.peer.role === 'kernel'))
        this.#announceTo(peer);
    }
  }

  #refresh(): void {
    for (const { link, info } of this.#peers.values()) {
      link.sharesClock = this.#memberIds.has(link.peer.id) && info !== undefined && info.role !== ClockRole.none;
    }
    // What follows from a former member is not held, and must not overtake what was.
    this.router.gate.release(({ route }) => !route.sharesClock);
    this.members = this.peers.filter(({ link }) => link.sharesClock);
    this.wake();
  }

  #announceTo({ link }: ClockPeer): void {
    if (this.#role === undefined) return;
    const idsOf = (wanted: (peer: ClockPeer) => unknown): string[] =>
      this.peers.filter(wanted).map((peer) => peer.link.peer.id);
    const [family, linked] = [idsOf(({ isFamily }) => isFamily), idsOf(({ info }) => info)];
    link.wire.send(clockMessage({ role: this.#role, bus: this.bus, step: this.step, family, linked }));
  }
}
