import type { ArgumentList } from '../object/argument-list.js';
import { stateOf, type LocalObject } from '../object/local-object.js';
import { objectId } from '../object/object-name.js';
import type { ObjectState, StateOwner } from '../object/object-state.js';
import { isConfirmedEvent, TIME_BYTES } from '../object/runtime-class.js';
import type { Query } from '../query/parse.js';
import { ByteWriter } from '../types/byte-writer.js';
import { SenError } from '../types/errors.js';
import type { Contact } from './contact.js';
import { beginEntry, type Published, type StagedEvents } from './entry-writer.js';
import type { Hub } from './hub.js';
import { withinLimit, type QueueLimit } from './queue-limit.js';
import { Entry } from './records.js';
import { Selection } from './selection.js';

/** One publisher's committed part of a bus, and the queries on it. */
interface Channel {
  readonly bus: string;
  readonly objects: Set<Publication>;
  selections: readonly Selection[];
  /** A list of this channel, which all objects that are on no other share. That spares each commit two cache misses. */
  readonly alone: Channel[];
}

/** What happened in this cycle besides changes, in order. */
type Happening = { readonly kind: 'add' | 'remove'; readonly of: Publication; readonly bus: string } | Emission;

type Emission = { readonly kind: 'event'; readonly of: Publication } & StagedEvents;

/** An object that belongs to a publisher. */
export class Publication implements Published, StateOwner {
  readonly state: ObjectState;
  readonly handle: number;
  /** The buses that it was on at the last commit. */
  channels: readonly Channel[] = [];
  readonly publisher: Publisher;
  readonly object: LocalObject;
  readonly serial: number;
  /** The buses that it will be on after the next commit. */
  buses: readonly string[] = [];
  released = false;

  constructor(publisher: Publisher, object: LocalObject, handle: number, serial: number) {
    this.state = stateOf(object);
    this.handle = handle;
    this.publisher = publisher;
    this.object = object;
    this.serial = serial;
  }

  get localName(): string {
    return [this.publisher.name, ...this.buses.slice(0, 1), this.state.name].join('.');
  }

  get maxValueBytes(): number {
    return this.publisher.maxValueBytes;
  }

  touched(): void {
    this.publisher.touched(this);
  }

  emit(event: number, args: readonly unknown[]): void {
    this.publisher.emit(this, event, args);
  }
}

/** The objects of one component. A commit turns what they staged into entries for the queries that select them. */
export class Publisher {
  readonly name: string;
  readonly maxValueBytes: number;
  /** While it is set, commits leave the events for a later one. */
  keepsEvents = false;
  /** Whether each event is staged by itself, so that `limitEvents` can drop it. */
  limitsEvents = false;
  readonly #hub: Hub;
  readonly #contact: Contact;
  readonly #onStaged: () => void;
  readonly #byHandle: (Publication | undefined)[] = [undefined];
  readonly #freeHandles: number[] = [];
  readonly #channels = new Map<string, Channel>();
  readonly #selections = new Map<string, Selection>();
  readonly #eventEntries = new ByteWriter();
  readonly #time = new Int32Array(TIME_BYTES / 4);
  readonly #timeView = new DataView(this.#time.buffer);
  readonly #newBuses = new Set<string>();
  #mask = new Int32Array(1);
  #dirty: Publication[] = [];
  #happenings: Happening[] = [];
  /** The last happening, if the next event may join it. */
  #emission: Emission | undefined;
  #released: Publication[] = [];
  #lastSerial = 0;
  #lastSelectionId = 0;
  #staged = false;

  /** `onStaged` is called when the next commit first has something to do. */
  constructor(hub: Hub, contact: Contact, onStaged: () => void) {
    this.name = contact.name;
    this.maxValueBytes = hub.limits.maxValueBytes;
    this.#hub = hub;
    this.#contact = contact;
    this.#onStaged = onStaged;
  }

  /** Takes an object on, so that commits apply what it stages. */
  adopt(object: LocalObject): Publication {
    const state = stateOf(object);
    if (state.owner instanceof Publication) {
      if (state.owner.publisher !== this) {
        throw new SenError('invalid-state', `${state.name} belongs to the component ${state.owner.publisher.name}`);
      }
      state.owner.released = false;
      return state.owner;
    }
    const handle = this.#freeHandles.pop() ?? this.#byHandle.length;
    const publication = new Publication(this, object, handle, ++this.#lastSerial);
    this.#byHandle[handle] = state.owner = publication;
    if (state.class.maskWords > this.#mask.length) this.#mask = new Int32Array(state.class.maskWords);
    if (state.dirty) this.touched(publication);
    return publication;
  }

  /** Lets an object go after the next commit, which withdraws it from all its buses. */
  release(publication: Publication): void {
    for (const bus of publication.buses) this.withdraw(publication, bus);
    publication.released = true;
    this.#released.push(publication);
    this.#stage();
  }

  /** Tells everyone, with the next commit, that this publisher is on a bus. */
  serve(bus: string): void {
    if (this.#contact.buses.has(bus)) return;
    this.#newBuses.add(bus);
    this.#stage();
  }

  publish(publication: Publication, bus: string): void {
    const { state } = publication;
    this.#hub.claimName(bus, state.name);
    if (publication.buses.length + publication.channels.length === 0) state.id = objectId(`${bus}.${state.name}`);
    publication.buses = publication.buses.concat(bus); // A spread would leave room for 16 more, in every object.
    this.serve(bus);
    this.#note({ kind: 'add', of: publication, bus });
    for (const { event, args } of state.earlyEvents ?? []) this.emit(publication, event, args);
    state.earlyEvents = undefined;
  }

  withdraw(publication: Publication, bus: string): void {
    this.#hub.releaseName(bus, publication.state.name);
    publication.buses = publication.buses.filter((other) => other !== bus);
    this.#note({ kind: 'remove', of: publication, bus });
  }

  touched(publication: Publication): void {
    this.#dirty.push(publication);
    this.#stage();
  }

  emit(publication: Publication, index: number, values: readonly unknown[]): void {
    const entries = this.#eventEntries;
    const runtimeClass = publication.state.class;
    const start = entries.length;
    beginEntry(entries, Entry.event, publication.handle).varint(index);
    try {
      (runtimeClass.events[index] as ArgumentList).write(entries, values, this.maxValueBytes);
    } catch (error) {
      entries.length = start;
      throw error;
    }
    const confirmed = isConfirmedEvent(runtimeClass, index);
    const last = this.#emission;
    if (last?.of === publication && last.confirmed === confirmed) {
      last.end = entries.length;
      last.count++;
      return;
    }
    const emission: Emission = {
      kind: 'event',
      of: publication,
      confirmed,
      entries,
      start,
      end: entries.length,
      count: 1,
    };
    this.#note(emission);
    if (!this.limitsEvents) this.#emission = emission;
  }

  /** Drops the staged best-effort events that pass a limit, and tells how many. */
  limitEvents(limit: QueueLimit): number {
    const count = this.#happenings.length;
    this.#happenings = withinLimit(this.#happenings, limit, isBestEffortEvent);
    return count - this.#happenings.length;
  }

  /** The object that a caller means, unless it has gone. */
  find(handle: number, serial: number): Publication | undefined {
    const publication = this.#byHandle[handle];
    return publication?.serial === serial && !publication.released ? publication : undefined;
  }

  /** The selection of a query, for one more reader. */
  select(query: Query): Selection {
    let selection = this.#selections.get(query.key);
    if (!selection) {
      const channel = this.#channel(query.bus);
      selection = new Selection(++this.#lastSelectionId, query, this.#hub.types, channel.objects);
      channel.selections = [...channel.selections, selection];
      this.#selections.set(query.key, selection);
    }
    selection.readerCount++;
    return selection;
  }

  unselect(selection: Selection): void {
    if (--selection.readerCount > 0) return;
    const channel = this.#channel(selection.query.bus);
    channel.selections = channel.selections.filter((other) => other !== selection);
    this.#selections.delete(selection.query.key);
    if (channel.selections.length + channel.objects.size === 0) this.#channels.delete(channel.bus);
  }

  /** The committed objects of a selection, in the order of their addition. */
  selectedBy(selection: Selection): Published[] {
    return [...this.#channel(selection.query.bus).objects].filter((object) => selection.has(object));
  }

  /** Applies all that was staged, and tells if there was any. Each selection then holds its entries, until `sent`. */
  commit(time: bigint): boolean {
    if (!this.#staged) return false;
    this.#staged = false;
    this.#timeView.setBigInt64(0, time, true);
    this.#commitChanges();
    if (this.#happenings.length > 0) this.#commitHappenings();
    for (const selection of this.#selections.values()) selection.finish();
    if (this.#released.length > 0) this.#dropReleased();
    return true;
  }

  /** Ends a commit. New buses are announced only now, so that whoever hears of one finds its objects. */
  sent(): void {
    for (const selection of this.#selections.values()) selection.entries.clear();
    if (this.#newBuses.size > 0) {
      this.#hub.setBuses(this.#contact, new Set([...this.#contact.buses, ...this.#newBuses]));
      this.#newBuses.clear();
    }
  }

  #note(happening: Happening): void {
    this.#happenings.push(happening);
    this.#emission = undefined;
    this.#stage();
  }

  #commitChanges(): void {
    const mask = this.#mask;
    const time = this.#time;
    for (const publication of this.#dirty) commitOne(publication, mask, time);
    this.#dirty = [];
  }

  #commitHappenings(): void {
    for (const happening of this.#happenings) {
      const publication = happening.of;
      if (happening.kind === 'event') {
        if (!this.keepsEvents) commitEvents(publication, happening, this.#time);
        continue;
      }
      const channel = this.#channel(happening.bus);
      if (happening.kind === 'add') {
        publication.state.stamp(this.#time);
        publication.channels = publication.channels.length > 0 ? [...publication.channels, channel] : channel.alone;
        channel.objects.add(publication);
        for (const selection of channel.selections) selection.added(publication);
      } else {
        publication.channels = publication.channels.filter((other) => other !== channel);
        channel.objects.delete(publication);
        for (const selection of channel.selections) selection.removed(publication);
      }
    }
    this.#happenings = this.keepsEvents ? this.#happenings.filter(({ kind }) => kind === 'event') : [];
    this.#emission = undefined;
    if (this.#happenings.length > 0) this.#staged = true;
    else this.#eventEntries.length = 0;
  }

  #dropReleased(): void {
    for (const publication of this.#released) {
      if (!publication.released || publication.state.owner !== publication) continue;
      this.#byHandle[publication.handle] = publication.state.owner = undefined;
      this.#freeHandles.push(publication.handle);
    }
    this.#released = [];
  }

  #channel(bus: string): Channel {
    let channel = this.#channels.get(bus);
    if (channel) return channel;
    this.#channels.set(bus, (channel = { bus, objects: new Set(), selections: [], alone: [] }));
    channel.alone.push(channel);
    return channel;
  }

  #stage(): void {
    if (this.#staged) return;
    this.#staged = true;
    this.#onStaged();
  }
}

// A function of its own is optimised as a whole. The loop around it runs once a cycle, and would wait long for that.
function commitOne(publication: Publication, mask: Int32Array, time: Int32Array): void {
  const { state, channels } = publication;
  if (!state.commit(mask)) return;
  state.stamp(time);
  for (const { selections } of channels) for (const selection of selections) selection.changed(publication, mask);
}

function commitEvents(publication: Publication, events: StagedEvents, time: Int32Array): void {
  publication.state.stamp(time);
  for (const { selections } of publication.channels) {
    for (const selection of selections) selection.emitted(publication, events);
  }
}

function isBestEffortEvent(happening: Happening): boolean {
  return happening.kind === 'event' && !happening.confirmed;
}
