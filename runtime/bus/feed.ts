import type { CallOptions } from '../object/api.js';
import type { ArgumentList } from '../object/argument-list.js';
import { HeldBytes } from '../object/held-bytes.js';
import type { ObjectProxy } from '../object/proxy.js';
import { Replica, type Origin } from '../object/replica.js';
import { addBits, isConfirmedEvent, runtimeClassOf, TIME_BYTES, type Callable } from '../object/runtime-class.js';
import type { Run } from '../object/slot-runs.js';
import type { UserCode } from '../object/user-code.js';
import type { ByteReader } from '../types/byte-reader.js';
import { copyBytes, copyWords, unshared } from '../types/byte-writer.js';
import type { Codec } from '../types/codec.js';
import type { ClassEvent } from '../types/descriptors.js';
import { MASK_BITS } from '../types/layout.js';
import type { Caller } from './caller.js';
import type { Contact } from './contact.js';
import { EventBatch, type EventVisitor } from './event-batch.js';
import { HandleTable } from './handle-table.js';
import type { QueryList } from './query-list.js';
import { Entry } from './records.js';
import type { Tap } from './tap.js';

/** The participant that a feed belongs to. */
export interface FeedOwner {
  readonly name: string;
  readonly userCode: UserCode;
  readonly caller: Caller;
  /** Runs after all of this drain's changes are applied, in order. */
  later(notify: () => void): void;
  /** Runs in the first drain by which that much of its clock has passed. */
  after(delay: bigint, run: () => void): () => void;
  /** Whether it has an `inQueue`. */
  readonly limitsEvents: boolean;
  /** The same as `later` for a best-effort event, which a full `inQueue` drops. */
  laterIfRoom(notify: () => void): void;
  /** Counts an event that joined the last notification. */
  countBatched(): void;
  /** Throws if the message being read has queued too much. */
  checkRoom(): void;
}

/** What one publisher sends for one query: it applies the entries to replicas, and queues the listeners. */
export class Feed implements Origin {
  readonly id: number;
  readonly bus: string;
  readonly contact: Contact;
  readonly lists = new Set<QueryList>();
  /** What to call when the snapshot has come, or never will. From then on it is `undefined`. */
  waiting: (() => void)[] | undefined = [];
  readonly owner: FeedOwner;
  readonly #byHandle = new HandleTable<Replica>();
  readonly #inOrder = new Set<Replica>();
  /** The proxies of the objects that this drain has removed, whose earlier events observers have yet to hear. */
  readonly #departed = new Map<Replica, Map<QueryList, ObjectProxy | undefined>>();
  readonly #askForEveryCommit: (wanted: boolean) => void;
  #taps: readonly Tap[] = [];
  /** The properties of the update that taps are told of. */
  #mask = new Int32Array(1);
  #observed = false;
  /** The events that the last entries were, which the next may join. */
  #batch: EventBatch | undefined;

  constructor(
    id: number,
    bus: string,
    contact: Contact,
    owner: FeedOwner,
    askForEveryCommit: (wanted: boolean) => void,
  ) {
    this.#askForEveryCommit = askForEveryCommit;
    this.id = id;
    this.bus = bus;
    this.contact = contact;
    this.owner = owner;
  }

  get readerName(): string {
    return this.owner.name;
  }

  call(replica: Replica, callable: Callable, args: readonly unknown[], options?: CallOptions): Promise<unknown> {
    return this.owner.caller.call(this.contact, replica, callable, args, options);
  }

  /** Adds a list, which has this feed's objects at once. */
  attach(list: QueryList): void {
    this.lists.add(list);
    for (const replica of this.#inOrder) list.insert(replica, false);
  }

  /** Adds a tap, which is told of this feed's objects at once. */
  addTap(tap: Tap): void {
    this.#taps = [...this.#taps, tap];
    if (this.#taps.length === 1) this.#askForEveryCommit(true);
    tap.begin?.(undefined);
    if (tap.added) for (const replica of this.#inOrder) tap.added(replica);
  }

  removeTap(tap: Tap): void {
    const index = this.#taps.indexOf(tap);
    this.#taps = this.#taps.filter((_, at) => at !== index);
    if (index >= 0 && this.#taps.length === 0) this.#askForEveryCommit(false);
  }

  /** Applies the entries up to `end`. Their commit's time is at `timeAt`; a snapshot has none, and only adds. */
  apply(reader: ByteReader, end: number, timeAt?: number): void {
    this.#observed = this.#observesChanges();
    this.#batch = undefined;
    for (const tap of this.#taps) {
      tap.begin?.(timeAt === undefined ? undefined : reader.view.getBigInt64(timeAt, true), reader, timeAt);
    }
    while (reader.at < end) {
      const handle = reader.varint();
      const kind = handle === 0 ? reader.u8() : undefined;
      if (kind !== undefined) this.owner.checkRoom();
      if (kind !== Entry.event) this.#batch = undefined;
      if (kind === Entry.add) this.#add(reader);
      else if (timeAt === undefined) reader.fail('expected an object in a snapshot');
      else if (kind === undefined) this.#update(reader, this.#find(reader, handle), timeAt);
      else if (kind === Entry.event) this.#event(reader, this.#find(reader, reader.varint()), timeAt);
      else if (kind === Entry.remove) this.#remove(this.#find(reader, reader.varint()), reader.u8() !== 0);
      else reader.fail(`unknown entry ${kind}`);
    }
    this.#batch = undefined;
    if (reader.at !== end) reader.fail('an entry runs past the end of its record');
  }

  /** Removes every object, as its publisher is gone. */
  clear(): void {
    for (const tap of this.#taps) tap.begin?.(undefined);
    for (const replica of this.#inOrder) this.#remove(replica, false);
    this.settle();
  }

  /** Lets go of those who wait for the snapshot, after this drain's listeners so far. */
  settle(): void {
    for (const done of this.waiting ?? []) this.owner.later(done);
    this.waiting = undefined;
  }

  #find(reader: ByteReader, handle: number): Replica {
    return this.#byHandle.get(handle) ?? reader.fail(`no object has the handle ${handle}`);
  }

  #add(reader: ByteReader): void {
    const handle = reader.varint();
    const serial = reader.varint();
    const type = this.contact.route.classOf(reader.varint()) ?? reader.fail('an object has an unknown class');
    if (handle === 0 || this.#byHandle.get(handle)) reader.fail(`the handle ${handle} is not free`);
    const replica = new Replica(
      runtimeClassOf(type),
      { handle, serial, id: reader.u32(), name: reader.string() },
      this,
    );
    stamp(replica, reader, reader.advance(TIME_BYTES));
    for (const slot of replica.class.slots) readInto(replica, slot, reader);
    this.#byHandle.add(handle, replica);
    this.#inOrder.add(replica);
    for (const tap of this.#taps) tap.added?.(replica);
    for (const list of this.lists) {
      if (list.insert(replica, true)) this.owner.later(list.tellNextAdded);
    }
  }

  #update(reader: ByteReader, replica: Replica, timeAt: number): void {
    const runtimeClass = replica.class;
    const changed = this.#observed || replica.listeners !== undefined ? this.#noteChange(replica) : undefined;
    const isTapped = this.#taps.length > 0;
    const start = reader.at;
    if (isTapped && this.#mask.length < runtimeClass.maskWords) this.#mask = new Int32Array(runtimeClass.maskWords);
    for (let word = 0; word < runtimeClass.maskWords; word++) {
      const bits = reader.varint();
      const runs = runtimeClass.runs.of(word, bits) ?? reader.fail('no such property');
      if (changed !== undefined) addBits(changed, word, bits);
      if (isTapped) this.#mask[word] = bits;
      for (const run of runs) readInto(replica, run, reader);
    }
    stamp(replica, reader, timeAt);
    if (isTapped) for (const tap of this.#taps) tap.updated?.(replica, this.#mask, reader, start);
  }

  #noteChange(replica: Replica): Int32Array {
    if (replica.changed) return replica.changed;
    const changed = (replica.changed = new Int32Array(replica.class.maskWords));
    const has = (index: number): boolean =>
      ((changed[Math.floor(index / MASK_BITS)] ?? 0) >> (index % MASK_BITS)) % 2 === 1;
    const { userCode } = this.owner;
    this.owner.later(() => {
      replica.changed = undefined;
      replica.listeners?.each(({ kind, index, scope, run }) => {
        if (kind === 'change' && has(index) && !scope.closed) userCode.run(scope.place, run, []);
      });
      this.#tellObservers(replica, (list, proxy) => {
        const properties = replica.class.type.properties.filter((_, index) => has(index));
        list.observers.each((observer) => {
          userCode.run(list.place, () => observer.changed?.(proxy, properties, replica.lastCommitTime), []);
        });
      });
    });
    return changed;
  }

  // Always queued: a listener may yet be added by this drain's `onAdded`. Each listener decodes its own copy.
  #event(reader: ByteReader, replica: Replica, timeAt: number): void {
    const event = reader.varint();
    const start = reader.at;
    (replica.class.events[event] ?? reader.fail('no such event')).skip(reader);
    stamp(replica, reader, timeAt);
    for (const tap of this.#taps) tap.emitted?.(replica, event, reader, start);
    if (this.#batch?.add(replica, event, start)) return this.owner.countBatched();
    const batch = new EventBatch(reader);
    batch.add(replica, event, start);
    this.#queue(batch, isConfirmedEvent(replica.class, event), reader, timeAt);
  }

  #queue(batch: EventBatch, confirmed: boolean, reader: ByteReader, timeAt: number): void {
    const owner = this.owner;
    const show: EventVisitor = (replica, event, start) => this.#showEvent(replica, event, reader, start, timeAt);
    const notify = (): void => batch.tell(owner.userCode, this.#hasObservers() ? show : undefined);
    if (!owner.limitsEvents) this.#batch = batch;
    if (owner.limitsEvents && !confirmed) owner.laterIfRoom(notify);
    else owner.later(notify);
  }

  #showEvent(replica: Replica, event: number, reader: ByteReader, start: number, timeAt: number): void {
    const { userCode } = this.owner;
    const decode = (): unknown[] => {
      reader.at = start;
      return (replica.class.events[event] as ArgumentList).read(reader);
    };
    this.#tellObservers(replica, (list, proxy) => {
      const type = replica.class.type.events[event] as ClassEvent;
      const time = reader.view.getBigInt64(timeAt, true);
      list.observers.each((observer) =>
        userCode.run(list.place, () => observer.event?.(proxy, type, decode(), time), []),
      );
    });
  }

  #hasObservers(): boolean {
    for (const list of this.lists) if (!list.observers.isEmpty) return true;
    return false;
  }

  // Noting each change is dear, and an observer of events alone need not pay for it.
  #observesChanges(): boolean {
    for (const list of this.lists) if (list.observers.entries.some(({ listener }) => listener.changed)) return true;
    return false;
  }

  #tellObservers(replica: Replica, tell: (list: QueryList, proxy: ObjectProxy) => void): void {
    for (const list of this.lists) {
      const proxy = !list.observers.isEmpty && (list.proxyOf(replica) ?? this.#departed.get(replica)?.get(list));
      if (proxy) tell(list, proxy);
    }
  }

  #remove(replica: Replica, withdrawn: boolean): void {
    replica.withdrawn = withdrawn;
    this.#byHandle.delete(replica.handle);
    this.#inOrder.delete(replica);
    for (const tap of this.#taps) tap.removed?.(replica);
    const proxies = new Map([...this.lists].map((list) => [list, list.delete(replica)]));
    this.#departed.set(replica, proxies);
    this.owner.later(() => {
      this.#departed.delete(replica);
      replica.listeners = undefined;
      for (const [list, proxy] of proxies) if (proxy) list.tellRemoved(proxy);
    });
  }
}

function stamp(replica: Replica, reader: ByteReader, timeAt: number): void {
  copyWords(reader.view, timeAt, replica.view, replica.offset + replica.class.rowBytes, TIME_BYTES);
}

function readInto(replica: Replica, { size, offset, check }: Run, reader: ByteReader): void {
  const start = reader.at;
  if (check !== undefined) check.skip(reader);
  else reader.advance(size);
  if (size >= 0) copyBytes(reader.view, start, replica.view, replica.offset + offset, size);
  else replica.held[offset] = new HeldBytes(check as Codec, unshared(reader.bytes.subarray(start, reader.at)));
}
