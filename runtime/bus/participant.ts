import type { Log } from '../object/api.js';
import { UserCode } from '../object/user-code.js';
import { ByteReader } from '../types/byte-reader.js';
import type { ByteWriter } from '../types/byte-writer.js';
import { messageOf, SenError } from '../types/errors.js';
import { maxWaitingBytes } from '../types/limits.js';
import { TIME_BYTES } from '../object/runtime-class.js';
import { Audience } from './audience.js';
import { Callee } from './callee.js';
import { Caller, type CallOwner } from './caller.js';
import type { Contact, Loss, Profile } from './contact.js';
import type { FeedOwner } from './feed.js';
import type { Hub, Member } from './hub.js';
import { Inbox, type Arrival } from './inbox.js';
import { Publisher } from './publisher.js';
import { QueryList, type ListRequest } from './query-list.js';
import { withinLimit, type QueueLimits } from './queue-limit.js';
import type { Recipient } from './recipient.js';
import { isControl, Record } from './records.js';
import { Source } from './source.js';

/** The component or client that runs a participant. */
export interface Driver {
  readonly log: Log;
  /** Its clock, in nanoseconds. */
  now(): bigint;
  /** Asks for a drain after this many nanoseconds, where drains do not come by themselves. */
  drainIn(delay: bigint): () => void;
  /** A drain or a commit has something to do. It is called in the middle of things, so it may only schedule. */
  wake(): void;
}

/** Roughly the memory of a queued event or call, which a few bytes of a frame can stand for. */
const NOTIFICATION_BYTES = 64;

/** One component or client on the bus: all that it publishes, reads and calls, between a drain and a commit. */
export class Participant implements Member, CallOwner, FeedOwner {
  readonly name: string;
  readonly hub: Hub;
  readonly contact: Contact;
  readonly maxValueBytes: number;
  readonly userCode: UserCode;
  readonly publisher: Publisher;
  readonly caller: Caller;
  readonly limitsEvents: boolean;
  /** The values and events that it has missed, as it could not keep up. */
  missed = 0;
  readonly #driver: Driver;
  readonly #queues: QueueLimits | undefined;
  /** The notifications that `inQueue` may drop. */
  readonly #droppable = new Set<() => void>();
  readonly #callee: Callee;
  readonly #audience: Audience;
  readonly #sources = new Map<Contact, Source>();
  /** Sources that are gone, whose objects stay until the next drain. */
  readonly #departing = new Set<Source>();
  readonly #lists = new Set<QueryList>();
  readonly #inbox: Inbox;
  /** How many notifications were ever queued. Each event of a batch counts. */
  #queued = 0;
  /** What `#queued` may reach while the present message is read. */
  #mostQueued = Infinity;
  #notifications: (() => void)[] = [];
  readonly #timers = new Set<{ readonly at: bigint; run(): void }>();
  #hasMail = false;
  #draining = false;
  #closed = false;

  constructor(hub: Hub, profile: Omit<Profile, 'id'>, driver: Driver, queues?: QueueLimits) {
    this.#queues = queues;
    this.name = profile.name;
    this.hub = hub;
    this.contact = hub.createContact(profile);
    this.maxValueBytes = hub.limits.maxValueBytes;
    this.#driver = driver;
    this.#inbox = new Inbox(this.contact, maxWaitingBytes(hub.limits));
    this.userCode = new UserCode(driver.log);
    this.publisher = new Publisher(hub, this.contact, () => driver.wake());
    this.publisher.limitsEvents = !!queues?.outQueue.maxSize;
    this.limitsEvents = !!queues?.inQueue.maxSize;
    this.caller = new Caller(this);
    this.#callee = new Callee(this.contact, this, this.publisher);
    this.#audience = new Audience(hub, this.contact, this.publisher);
    hub.join(this, this.contact);
  }

  /** Whether a drain would find something. */
  get hasInput(): boolean {
    return !this.#inbox.isEmpty || this.#notifications.length > 0;
  }

  /** Those that it sends to. */
  get recipients(): Iterable<Recipient> {
    return this.#audience.recipients;
  }

  open(request: ListRequest): QueryList {
    const list = new QueryList(request, this.userCode);
    const opened = list.delayReady();
    this.#lists.add(list);
    list.closeListeners.add(() => {
      this.#lists.delete(list);
      for (const source of [...this.#sources.values(), ...this.#departing]) source.detach(list);
    });
    for (const source of [...this.#sources.values()].sort(bySender)) source.attach(list);
    if (this.contact.stepped) this.hub.gate.hasAsked = true;
    opened();
    return list;
  }

  /** Applies all input, ordered by its sender's name, and then runs listeners, calls and answers. */
  drain(): void {
    const arrivals = this.#inbox.take();
    if (arrivals.length > 1) arrivals.sort((a, b) => bySender(a.source, b.source));
    this.#drain(arrivals);
  }

  /** Drains each message by itself, in the order of arrival. */
  drainEach(): void {
    const arrivals = this.#inbox.take();
    for (const arrival of arrivals) this.#drain([arrival]);
    if (arrivals.length === 0) this.#drain(arrivals);
  }

  commit(time: bigint): void {
    this.#callee.abandonRemoved();
    if (this.#queues) this.#noteDropped('outQueue', this.publisher.limitEvents(this.#queues.outQueue));
    if (!this.publisher.commit(time) && !this.#hasMail) return;
    this.#hasMail = false;
    const overLimit = this.#audience.send(time);
    this.publisher.sent();
    for (const contact of overLimit) this.#giveUp(contact);
  }

  /** Leaves the bus. Its lists close, and its calls that are still open fail. */
  close(reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const list of this.#lists) list.close();
    this.hub.leave(this.contact, { code: 'object-removed', reason });
    this.#sources.clear();
    this.#inbox.take();
    this.caller.lose(undefined, { code: 'peer-lost', reason });
  }

  meet(contact: Contact): void {
    const source = this.#sourceOf(contact);
    for (const list of this.#lists) source.attach(list);
  }

  lose(contact: Contact, loss: Loss): void {
    const source = this.#sources.get(contact);
    this.#audience.drop(contact);
    if (!source) return;
    source.gone = true;
    this.#sources.delete(contact);
    if (!source.wasHeard) return this.#forget(source, loss);
    this.#departing.add(source);
    this.#arrive(source, loss);
  }

  receive(from: Contact, message: Uint8Array): void {
    if (!this.hub.contacts.has(from)) return;
    if (!isControl(message[0])) return this.#arrive(this.#sourceOf(from), message);
    try {
      this.#audience.control(from, message);
    } catch (error) {
      from.route.fail(`a message from ${from.name} does not decode: ${messageOf(error)}`);
    }
  }

  after(delay: bigint, run: () => void): () => void {
    const timer = { at: this.#driver.now() + delay, run };
    const cancelDrain = this.#driver.drainIn(delay);
    this.#timers.add(timer);
    return () => void (this.#timers.delete(timer) && cancelDrain());
  }

  later(notify: () => void): void {
    if (this.#closed) return notify(); // There is no next drain.
    this.#notifications.push(notify);
    this.#queued++;
    if (!this.#draining) this.#driver.wake();
  }

  laterIfRoom(notify: () => void): void {
    this.#droppable.add(notify);
    this.later(notify);
  }

  countBatched(): void {
    this.#queued++;
  }

  checkRoom(): void {
    if (this.#queued <= this.#mostQueued) return;
    const problem = `too many events and calls wait for one drain of ${this.name}`;
    throw new SenError('limit-exceeded', `${problem}; a larger maxBacklogBytes allows more`);
  }

  outbox(contact: Contact): ByteWriter | undefined {
    if (this.#closed || !this.hub.contacts.has(contact)) return undefined;
    if (!this.#hasMail) {
      this.#hasMail = true;
      this.#driver.wake();
    }
    return this.#audience.recipient(contact).outbox;
  }

  #sourceOf(contact: Contact): Source {
    let source = this.#sources.get(contact);
    if (!source) this.#sources.set(contact, (source = new Source(this.contact, contact, this)));
    return source;
  }

  #arrive(source: Source, content: Uint8Array | Loss): void {
    source.wasHeard = true;
    this.#inbox.add(source, content);
    if (this.#inbox.isOverLimit) this.#shed();
    this.#driver.wake();
  }

  #shed(): void {
    const most = maxWaitingBytes(this.hub.limits);
    const reason = `more than ${most} bytes wait for ${this.name} to drain; a larger maxBacklogBytes allows more`;
    const { routes, dropped } = this.#inbox.shed();
    for (const { source, content } of dropped) {
      source.broken = true;
      if (content instanceof Uint8Array) continue;
      if (source.wasRead) this.#inbox.add(source, content);
      else this.#forget(source, content);
    }
    this.userCode.warn(`${reason}; the links that sent most start afresh`);
    for (const route of routes) route.fail(reason);
  }

  #forget(source: Source, loss: Loss): void {
    this.#departing.delete(source);
    source.clear();
    this.caller.lose(source.contact, loss);
  }

  #drain(arrivals: readonly Arrival[]): void {
    this.#draining = true;
    const room = maxWaitingBytes(this.hub.limits) / NOTIFICATION_BYTES;
    let most = this.#queued + room;
    for (const { source, content } of arrivals) {
      if (this.#closed) break;
      if (content instanceof Uint8Array) this.#read(source, content, most);
      else this.#forget(source, content);
      // What a peer queued before it was cut off does not count against the others.
      if (source.broken) most = this.#queued + room;
    }
    if (this.#timers.size > 0) this.#runTimers();
    this.#draining = false;
    const notifications = this.#notifications;
    if (notifications.length === 0) return;
    this.#notifications = [];
    for (const notify of this.#withinInQueue(notifications)) notify();
  }

  #runTimers(): void {
    const now = this.#driver.now();
    for (const timer of this.#timers) if (timer.at <= now && this.#timers.delete(timer)) timer.run();
  }

  #withinInQueue(notifications: (() => void)[]): (() => void)[] {
    if (!this.#queues || this.#droppable.size === 0) return notifications;
    const kept = withinLimit(notifications, this.#queues.inQueue, (notify) => this.#droppable.has(notify));
    this.#droppable.clear();
    this.#noteDropped('inQueue', notifications.length - kept.length);
    return kept;
  }

  #noteDropped(queue: keyof QueueLimits, count: number): void {
    if (count === 0) return;
    this.missed += count;
    this.userCode.warn(`its ${queue} was full, so ${count} best-effort events were dropped`);
  }

  #read(source: Source, message: Uint8Array, mostQueued: number): void {
    if (source.broken) return;
    const { contact } = source;
    source.wasRead = true;
    this.#mostQueued = this.#inbox.limits(contact) ? mostQueued : Infinity;
    try {
      this.#readRecords(source, new ByteReader(message));
      if (message[0] === Record.time) source.drained(message.length);
    } catch (error) {
      source.broken = true;
      const isLimit = error instanceof SenError && error.code === 'limit-exceeded';
      contact.route.fail(
        isLimit ? error.message : `a message from ${contact.name} does not decode: ${messageOf(error)}`,
      );
      if (contact.route.isLocal) return;
      for (const other of this.#departing) other.broken ||= other.contact.route === contact.route;
    }
  }

  #readRecords(source: Source, reader: ByteReader): void {
    const { contact } = source;
    let timeAt: number | undefined;
    while (reader.remaining > 0) {
      const tag = reader.u8();
      this.checkRoom();
      if (tag === Record.time) timeAt = reader.advance(TIME_BYTES);
      else if (tag === Record.changes) source.readChanges(reader, timeAt ?? reader.fail('changes have no time'));
      else if (tag === Record.snapshot) source.readSnapshot(reader);
      else if (tag === Record.refusal) source.readRefusal(reader);
      else if (tag === Record.call) this.#callee.readCall(contact, reader);
      else if (tag === Record.result) this.caller.readResult(contact, reader);
      else if (tag === Record.failure) this.caller.readFailure(contact, reader);
      else if (tag === Record.missed) this.#noteMissed(contact, reader.varint());
      else if (tag === Record.misfit) source.readMisfit(reader);
      else reader.fail(`unknown record ${tag}`);
    }
  }

  #noteMissed(from: Contact, count: number): void {
    this.missed += count;
    this.userCode.warn(`could not keep up with ${from.name}, and missed ${count} of its best-effort values and events`);
  }

  #giveUp(contact: Contact): void {
    const limit = `maxBacklogBytes (${this.hub.limits.maxBacklogBytes})`;
    const reason = `${contact.name} fell behind ${this.name} by more confirmed data than ${limit}`;
    if (contact.route.isLocal) this.hub.reintroduce(this.contact, contact, reason);
    else contact.route.fail(reason);
  }
}

function bySender({ contact: a }: Source, { contact: b }: Source): number {
  return compare(a.name, b.name) || compare(a.route.node.appName, b.route.node.appName);
}

function compare(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}
