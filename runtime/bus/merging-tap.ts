import { differences, type Origin, type Replica } from '../object/replica.js';
import { ByteReader } from '../types/byte-reader.js';
import type { Feed } from './feed.js';
import { HandleTable } from './handle-table.js';
import type { Tap } from './tap.js';

/** An object that any of the selections finds. */
export interface Tapped {
  /** The replica that has its last values. */
  readonly replica: Replica;
  /** For the sink to use. They are kept here because a map beside the objects would be slow. */
  number: number;
  stale: Int32Array | undefined;
}

/** Hears once of each thing that happens. The limits of a `Tap` hold for it too. */
export interface MergedSink {
  /** Ends a commit. What follows belongs to one at this time. */
  nextCommit(time: bigint | undefined): void;
  create(object: Tapped): void;
  /** A change that only the replica has. */
  change(object: Tapped, mask: Int32Array): void;
  /** A change whose masks and values also lie between `start` and `frame.at`. */
  copyChange(object: Tapped, mask: Int32Array, frame: ByteReader, start: number): void;
  /** The arguments lie between `start` and `frame.at`. */
  copyEvent(object: Tapped, event: number, frame: ByteReader, start: number): void;
  delete(object: Tapped): void;
}

/** An object, however many selections find it. */
class Merged implements Tapped {
  number = 0;
  replica: Replica;
  stale: Int32Array | undefined;
  readonly key: string;
  /** Set until the end of the commit that brought it. */
  isNew = true;
  viewCount = 0;
  /** How many have been passed on. */
  changes = 0;
  events = 0;
  /** The last commit in which it emitted, and its `events` before that. */
  eventCommit = 0;
  eventsBefore = 0;
  /** The selections that have told of its removal from the bus. If one adds it again, that is its successor. */
  withdrawnFrom: Origin[] | undefined;
  successor: Merged | undefined;

  constructor(key: string, replica: Replica) {
    this.key = key;
    this.replica = replica;
  }
}

/** An object as one selection has it, and how many of its changes and events that has told. */
interface View {
  readonly object: Merged;
  changes: number;
  events: number;
}

/** An event that waits for the creations of its commit. */
interface HeldEvent {
  readonly object: Merged;
  readonly event: number;
  readonly args: Uint8Array;
}

/**
 * Taps several selections, and passes on each thing once. A commit tells the selections one after the other,
 * so a change or an event is new when its view has counted more of them than its object. Deletions wait for the end of
 * the commit, as another selection may have more to tell, and creations wait for them, as they may need their names.
 */
export class MergingTap implements Tap {
  readonly #sink: MergedSink;
  /** By handle, which is much quicker than a map of replicas. */
  readonly #views = new WeakMap<Origin, HandleTable<View>>();
  readonly #objects = new Map<string, Merged>();
  readonly #removed = new Set<Merged>();
  #added: Merged[] = [];
  #heldEvents: HeldEvent[] = [];
  #lastOrigin: Origin | undefined;
  #lastViews = new HandleTable<View>();
  #commit = 0;
  #frame: ByteReader | undefined;
  #timeAt: number | undefined;

  constructor(sink: MergedSink) {
    this.#sink = sink;
  }

  begin(time: bigint | undefined, frame?: ByteReader, timeAt?: number): void {
    if (time !== undefined && frame === this.#frame && timeAt === this.#timeAt) return;
    if (this.#added.length + this.#removed.size > 0) this.#endCommit();
    this.#commit++;
    this.#frame = frame;
    this.#timeAt = timeAt;
    this.#sink.nextCommit(time);
  }

  /** Ends the last commit of a drain. */
  end(): void {
    this.begin(undefined);
  }

  added(replica: Replica): void {
    const object = this.#objectOf(replica);
    // The commit that brings it into this selection may be one that the others have not told, or never will.
    const mask = object.isNew ? undefined : differences(object.replica, replica);
    object.replica = replica;
    if (mask) {
      object.changes++;
      this.#sink.change(object, mask);
    }
    object.viewCount++;
    const events = object.eventCommit === this.#commit ? object.eventsBefore : object.events;
    this.#viewsOf(replica).add(replica.handle, { object, changes: object.changes, events });
  }

  updated(replica: Replica, mask: Int32Array, frame: ByteReader, start: number): void {
    const view = this.#viewsOf(replica).get(replica.handle) as View;
    const { object } = view;
    if (++view.changes <= object.changes) return;
    object.changes++;
    object.replica = replica;
    if (!object.isNew) this.#sink.copyChange(object, mask, frame, start);
  }

  emitted(replica: Replica, event: number, frame: ByteReader, start: number): void {
    const view = this.#viewsOf(replica).get(replica.handle) as View;
    const { object } = view;
    if (++view.events <= object.events) return;
    if (object.eventCommit !== this.#commit) {
      object.eventCommit = this.#commit;
      object.eventsBefore = object.events;
    }
    object.events++;
    if (this.#added.length === 0) this.#sink.copyEvent(object, event, frame, start);
    else this.#heldEvents.push({ object, event, args: frame.bytes.slice(start, frame.at) });
  }

  removed(replica: Replica): void {
    const { object } = this.#viewsOf(replica).get(replica.handle) as View;
    this.#viewsOf(replica).delete(replica.handle);
    object.viewCount--;
    if (replica.withdrawn) (object.withdrawnFrom ??= []).push(replica.origin);
    this.#removed.add(object);
  }

  #viewsOf({ origin }: Replica): HandleTable<View> {
    if (origin === this.#lastOrigin) return this.#lastViews;
    this.#lastOrigin = origin;
    this.#views.set(origin, (this.#lastViews = this.#views.get(origin) ?? new HandleTable()));
    return this.#lastViews;
  }

  #objectOf(replica: Replica): Merged {
    const { contact, bus } = replica.origin as Feed;
    const key = `${contact.route.node.id} ${contact.id} ${replica.serial} ${bus}`;
    let earlier: Merged | undefined;
    let object = this.#objects.get(key);
    for (; object?.withdrawnFrom?.includes(replica.origin); object = object.successor) earlier = object;
    if (object) return object;
    object = new Merged(key, replica);
    if (earlier) earlier.successor = object;
    else this.#objects.set(key, object);
    this.#added.push(object);
    return object;
  }

  #endCommit(): void {
    const lastEvents = new Map<Merged, HeldEvent[]>();
    for (const object of this.#removed) if (object.viewCount === 0) lastEvents.set(object, []);
    const otherEvents: HeldEvent[] = [];
    for (const held of this.#heldEvents) (lastEvents.get(held.object) ?? otherEvents).push(held);
    // Those that were there before go first, as one that came and went may have had the name of one.
    for (const [object, events] of lastEvents) if (!object.isNew) this.#delete(object, events);
    for (const [object, events] of lastEvents) if (object.isNew) this.#delete(object, events);
    for (const object of this.#added) this.#createIfNew(object);
    for (const held of otherEvents) this.#emit(held);
    this.#removed.clear();
    this.#added = [];
    this.#heldEvents = [];
  }

  #delete(object: Merged, events: readonly HeldEvent[]): void {
    this.#createIfNew(object);
    for (const held of events) this.#emit(held);
    this.#sink.delete(object);
    if (object.successor) this.#objects.set(object.key, object.successor);
    else this.#objects.delete(object.key);
  }

  #createIfNew(object: Merged): void {
    if (object.isNew) this.#sink.create(object);
    object.isNew = false;
  }

  #emit({ object, event, args }: HeldEvent): void {
    const reader = new ByteReader(args);
    this.#sink.copyEvent(object, event, reader, reader.advance(args.length));
  }
}
