import type { Log } from '../object/api.js';
import { Listeners } from '../object/listeners.js';
import { SenError } from '../types/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../types/limits.js';
import type { Contact, Loss, Profile, Route } from './contact.js';
import type { NodeInfo, ServedBus } from './inspection.js';
import { StepGate } from './step-gate.js';
import { TypeRegistry } from './type-registry.js';

/** A participant, as its hub sees it. */
export interface Member {
  meet(contact: Contact): void;
  lose(contact: Contact, loss: Loss): void;
  receive(from: Contact, message: Uint8Array): void;
}

/** Hears that a contact has come, has changed its buses, or has gone. */
export type ContactListener = (contact: Contact, gone: boolean) => void;

/** Where the participants of one process meet each other, and those of other processes. */
export class Hub {
  readonly self: NodeInfo;
  readonly log: Log;
  readonly limits: Limits;
  readonly types = new TypeRegistry();
  readonly gate = new StepGate();
  readonly contactListeners = new Listeners<ContactListener>();
  readonly #members = new Map<number, { readonly member: Member; readonly contact: Contact }>();
  readonly #contacts = new Set<Contact>();
  /** `session.bus name` for each object that is published here. */
  readonly #names = new Set<string>();
  readonly #route: Route;
  #lastId = 0;

  constructor(self: NodeInfo, log: Log, limits: Limits = DEFAULT_LIMITS) {
    this.self = self;
    this.log = log;
    this.limits = limits;
    this.#route = {
      node: self,
      isLocal: true,
      sharesClock: true,
      seesLocal: true,
      showsLocal: true,
      deliver: (from, to, message) => {
        const sender = this.#members.get(from);
        if (sender) this.deliver(sender.contact, to, message);
      },
      classOf: (id) => this.types.classOf(id),
      fail: (reason) => log.error(reason),
    };
  }

  get contacts(): ReadonlySet<Contact> {
    return this.#contacts;
  }

  /** The contact for a new participant of this process, which `join` then makes known. */
  createContact(profile: Omit<Profile, 'id'>): Contact {
    return { ...profile, id: ++this.#lastId, route: this.#route, buses: new Set() };
  }

  join(member: Member, contact: Contact): void {
    this.#members.set(contact.id, { member, contact });
    const others = [...this.#contacts];
    this.addContact(contact);
    for (const other of others) member.meet(other);
  }

  leave(contact: Contact, loss: Loss): void {
    this.#members.delete(contact.id);
    this.removeContact(contact, loss);
  }

  addContact(contact: Contact): void {
    this.#contacts.add(contact);
    // Links hear of it first, so that the other side knows the sender of the messages that follow.
    this.contactListeners.each((listener) => listener(contact, false));
    for (const { member } of this.#members.values()) member.meet(contact);
  }

  setBuses(contact: Contact, buses: ReadonlySet<string>): void {
    contact.buses = buses;
    this.contactListeners.each((listener) => listener(contact, false));
  }

  removeContact(contact: Contact, loss: Loss): void {
    this.gate.release((from) => from === contact);
    if (!this.#contacts.delete(contact)) return;
    for (const { member } of this.#members.values()) member.lose(contact, loss);
    this.contactListeners.each((listener) => listener(contact, true));
  }

  /** Makes two participants of this process start afresh with each other, as closing a link does for remote ones. */
  reintroduce(a: Contact, b: Contact, reason: string): void {
    this.log.error(`${reason}; they start afresh`);
    const pairs = a === b ? [[a, a] as const] : [[a, b] as const, [b, a] as const];
    for (const [one, other] of pairs) this.#members.get(one.id)?.member.lose(other, { code: 'peer-lost', reason });
    for (const [one, other] of pairs) this.#members.get(one.id)?.member.meet(other);
  }

  /** Hands a message to participants of this process. One that has left meanwhile is passed over. */
  deliver(from: Contact, to: Iterable<number>, message: Uint8Array): void {
    const holds = this.gate.holds(from);
    for (const id of to) {
      const receiver = this.#members.get(id);
      if (holds && receiver?.contact.stepped) this.gate.hold(from, () => receiver.member.receive(from, message));
      else receiver?.member.receive(from, message);
    }
  }

  /** Each bus that is published on, once for each kernel that does. */
  buses(): ServedBus[] {
    const found = new Map<string, ServedBus>();
    for (const { buses, route } of this.#contacts) {
      for (const name of buses) found.set(`${name} ${route.node.id}`, { name, kernel: route.node });
    }
    return [...found].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, bus]) => bus);
  }

  claimName(bus: string, name: string): void {
    const key = `${bus} ${name}`;
    if (this.#names.has(key)) throw new SenError('name-taken', `${bus} has an object named ${name} already`);
    this.#names.add(key);
  }

  releaseName(bus: string, name: string): void {
    this.#names.delete(`${bus} ${name}`);
  }
}
