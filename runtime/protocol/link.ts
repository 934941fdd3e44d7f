import { isLocalBus, type Contact, type Route } from '../bus/contact.js';
import type { Hub } from '../bus/hub.js';
import type { NodeInfo } from '../bus/inspection.js';
import type { Cancel } from '../object/api.js';
import type { ByteReader } from '../types/byte-reader.js';
import type { ClassType } from '../types/descriptors.js';
import { allowancesOf, type Allowances } from './allowance.js';
import { message, Message, readList } from './messages.js';
import { kernelIdOf, type PeerInfo, type Transport } from './transport.js';
import { Tunnels, type TunnelEnd } from './tunnels.js';
import { TypeExchange } from './type-exchange.js';
import { Wire } from './wire.js';

/** What the router decides about a link. */
export interface LinkTerms extends Pick<Route, 'seesLocal' | 'showsLocal'> {
  /** The allowances of another link, which this one draws on. */
  readonly within?: Allowances;
  /** Takes a tunnel that the other side has opened, and gives the link through it. */
  acceptTunnel(transport: Transport, far: TunnelEnd): Link;
  closed(reason: string): void;
}

const PUBLISHES = 1;
const STEPPED = 2;
const MOST_PARTICIPANTS = 4096;
/** A kernel behind a gateway may be dead, and must not hold a client up until its link has expired. */
const FIRST_TUNNELS_MS = 3000;
/** Roughly the memory of each, beyond its text. */
const PARTICIPANT_BYTES = 2048;
const BUS_BYTES = 64;
const LINK_BYTES = 8192;

/** The connection to one other process, after the handshake: its participants, their messages and their types. */
export class Link implements Route {
  readonly peer: PeerInfo;
  /** The kernel or client at the other end. A thread counts as its kernel. */
  readonly node: NodeInfo;
  readonly isLocal = false;
  sharesClock = false;
  /** Takes the messages of virtual time. Without it they are passed over. */
  onClockMessage: ((tag: number, reader: ByteReader) => void) | undefined;
  readonly seesLocal: boolean;
  readonly showsLocal: boolean;
  /** Resolves once the other side's participants are known, and those behind it, or once the link has closed. */
  readonly ready: Promise<void>;
  /** Resolves with the reason. */
  readonly closed: Promise<string>;
  readonly wire: Wire;
  readonly tunnels: Tunnels;
  readonly allowances: Allowances;
  readonly #hub: Hub;
  readonly #types: TypeExchange;
  readonly #contacts = new Map<number, Contact>();
  /** The links through the tunnels that came before the other side said that it was ready. */
  #firstTunnels: Set<Link> | undefined = new Set();
  #becomeReady!: () => void;
  #stopAnnouncing: Cancel | undefined;

  constructor(hub: Hub, transport: Transport, peer: PeerInfo, terms: LinkTerms) {
    this.peer = peer;
    this.node = { id: kernelIdOf(peer), appName: peer.appName };
    this.seesLocal = terms.seesLocal;
    this.showsLocal = terms.showsLocal;
    this.#hub = hub;
    this.allowances = allowancesOf(hub.limits, terms.within);
    this.allowances.descriptions.take(LINK_BYTES + peer.id.length + peer.appName.length);
    this.#types = new TypeExchange(hub.types, this.allowances.descriptions);
    this.ready = new Promise((resolve) => (this.#becomeReady = resolve));
    let becomeClosed: (reason: string) => void;
    this.closed = new Promise((resolve) => (becomeClosed = resolve));
    this.wire = new Wire(transport, hub.limits, this.allowances.waiting, {
      message: (tag, reader) => this.#read(tag, reader),
      closed: (reason) => {
        this.#end(reason);
        terms.closed(reason);
        becomeClosed(reason);
      },
    });
    this.tunnels = new Tunnels(this.wire, (tunnel, far) => {
      const link = terms.acceptTunnel(tunnel, far);
      this.#firstTunnels?.add(link);
      void link.closed.then(() => this.#firstTunnels?.delete(link));
    });
  }

  /** Names the other end for people. */
  get peerName(): string {
    const { id, appName, role } = this.peer;
    return role === 'thread' ? appName + id.slice(this.node.id.length) : appName;
  }

  /** Introduces this side. `openTunnels` runs before the other side is told that this was all. */
  start(openTunnels: () => void): void {
    for (const contact of this.#hub.contacts) this.#announce(contact, false);
    this.#stopAnnouncing = this.#hub.contactListeners.add((contact, gone) => this.#announce(contact, gone));
    openTunnels();
    this.wire.send(message(Message.ready));
    this.wire.listen();
  }

  deliver(from: number, to: readonly number[], bytes: Uint8Array, classes: ReadonlySet<ClassType>): void {
    for (const type of classes) {
      const introduction = this.#types.introduce(type);
      if (introduction) this.wire.send(introduction);
    }
    this.wire.send(message(Message.deliver, from, to.length, ...to), bytes);
  }

  classOf(id: number): ClassType | undefined {
    return this.#types.classOf(id);
  }

  fail(reason: string): void {
    if (!this.wire.isClosed) this.#hub.log.warn(`closing the link to ${this.peerName}: ${reason}`);
    this.close(reason);
  }

  close(reason: string): void {
    this.wire.close(reason);
  }

  #announce({ id, name, publishes, stepped, buses, route }: Contact, gone: boolean): void {
    if (!route.isLocal) return;
    if (gone) return this.wire.send(message(Message.left, id));
    const shown = [...buses].filter((bus) => this.seesLocal || !isLocalBus(bus));
    const flags = (publishes ? PUBLISHES : 0) | (stepped ? STEPPED : 0);
    this.wire.send(message(Message.participant, id, name, flags, shown.length, ...shown));
  }

  #read(tag: number, reader: ByteReader): void {
    switch (tag) {
      case Message.deliver: {
        const from = this.#contacts.get(reader.varint()) ?? reader.fail('a message has an unknown sender');
        const to = new Set(readList(reader, () => reader.varint()));
        return this.#hub.deliver(from, to, reader.raw(reader.remaining));
      }
      case Message.participant:
        return this.#readParticipant(reader);
      case Message.left: {
        const contact = this.#contacts.get(reader.varint()) ?? reader.fail('an unknown participant has left');
        this.#contacts.delete(contact.id);
        const keptBytes = this.allowances.descriptions.taken;
        this.allowances.descriptions.give(bytesOf(contact.name, contact.buses));
        const reason = `${contact.name} has stopped`;
        return this.#hub.removeContact(contact, { code: 'object-removed', reason, keptBytes });
      }
      case Message.ready:
        return this.#readReady();
      case Message.types:
        return this.#types.learn(reader);
      case Message.tunnelOpen:
      case Message.tunnelData:
      case Message.tunnelClose:
        return this.tunnels.read(tag, reader);
      case Message.clock:
      case Message.go:
      case Message.mark:
        return this.onClockMessage?.(tag, reader);
      default:
        reader.fail(`unknown message ${tag}`);
    }
  }

  #readReady(): void {
    if (!this.#firstTunnels) return;
    const timer = setTimeout(this.#becomeReady, FIRST_TUNNELS_MS);
    void this.ready.then(() => clearTimeout(timer));
    void Promise.all([...this.#firstTunnels].map((link) => link.ready)).then(() => this.#becomeReady());
    this.#firstTunnels = undefined;
  }

  #readParticipant(reader: ByteReader): void {
    const id = reader.varint();
    const name = reader.string();
    const flags = reader.varint();
    const buses = new Set(readList(reader, () => reader.string()).filter((bus) => this.showsLocal || !isLocalBus(bus)));
    const known = this.#contacts.get(id);
    if (known) this.allowances.descriptions.give(bytesOf(known.name, known.buses));
    this.allowances.descriptions.take(bytesOf(known?.name ?? name, buses));
    if (known) return this.#hub.setBuses(known, buses);
    if (this.#contacts.size >= MOST_PARTICIPANTS) reader.fail(`a link has at most ${MOST_PARTICIPANTS} participants`);
    const contact = { id, name, publishes: !!(flags & PUBLISHES), stepped: !!(flags & STEPPED), route: this, buses };
    this.#contacts.set(id, contact);
    this.#hub.addContact(contact);
  }

  #end(reason: string): void {
    this.#stopAnnouncing?.();
    this.tunnels.closeAll(reason);
    const keptBytes = this.allowances.descriptions.taken;
    const loss = { code: 'peer-lost', reason: `the link to ${this.peerName} closed: ${reason}`, keptBytes } as const;
    for (const contact of this.#contacts.values()) this.#hub.removeContact(contact, loss);
    this.#contacts.clear();
    this.#types.close();
    this.allowances.descriptions.give();
    this.#becomeReady();
  }
}

function bytesOf(name: string, buses: ReadonlySet<string>): number {
  return [...buses].reduce((sum, bus) => sum + BUS_BYTES + bus.length, PARTICIPANT_BYTES + name.length);
}
