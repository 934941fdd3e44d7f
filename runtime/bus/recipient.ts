import { ByteWriter, concatBytes } from '../types/byte-writer.js';
import type { ClassType } from '../types/descriptors.js';
import { maxWaitingBytes, MESSAGE_OVERHEAD_BYTES } from '../types/limits.js';
import { Coalescer } from './coalescer.js';
import type { Contact } from './contact.js';
import { EntryWriter } from './entry-writer.js';
import type { Hub } from './hub.js';
import { Record } from './records.js';
import type { Selection } from './selection.js';

/** A reader acknowledges when it has drained this much. It must stay below the smallest window. */
export const ACKNOWLEDGE_BYTES = 32 * 1024;

/** Records for one drain, and the classes that they mention. */
export interface Frame {
  readonly bytes: Uint8Array;
  readonly classes: ReadonlySet<ClassType>;
}

/** The entries of one commit for one selection. */
export interface Section {
  readonly id: number;
  readonly entries: EntryWriter;
}

/** The frame of one commit: its time, the sections that are not empty, and records for this reader alone. */
export function commitFrame(time: bigint, sections: readonly Section[], own?: Uint8Array): Frame {
  const room = sections.reduce((sum, { entries }) => sum + entries.written().length + 24, 24 + (own?.length ?? 0));
  const out = new ByteWriter(room);
  const classes = new Set<ClassType>();
  out.u8(Record.time);
  out.i64(time);
  for (const { id, entries } of sections) {
    out.u8(Record.changes);
    out.varint(id);
    out.block(entries.written());
    for (const type of entries.classes) classes.add(type);
  }
  if (own) out.raw(own);
  return { bytes: out.written(), classes };
}

/** What a reader that lags has not been sent yet. */
interface Backlog {
  readonly coalescers: Map<Selection, Coalescer>;
  readonly frames: Frame[];
  bytes: number;
  snapshotBytes: number;
  time: bigint;
}

/** What one participant sends to one other: its queries' entries, calls and answers, at a pace that it can take. */
export class Recipient {
  readonly contact: Contact;
  /** By the id that the reader gave to each query. */
  readonly selections = new Map<number, Selection>();
  /** Calls and answers for the next commit. */
  readonly outbox = new ByteWriter();
  /** The values and events that it has missed since it came. */
  missed = 0;
  readonly #hub: Hub;
  readonly #sender: Contact;
  /** The selections of which it wants every commit. */
  readonly #whole = new Set<Selection>();
  /** Bytes that were sent and that it has not drained, snapshots aside. */
  #unacknowledged = 0;
  #backlog: Backlog | undefined;

  constructor(hub: Hub, sender: Contact, contact: Contact) {
    this.#hub = hub;
    this.#sender = sender;
    this.contact = contact;
  }

  get isLagging(): boolean {
    return this.#backlog !== undefined;
  }

  /** The bytes that it has yet to read. It acknowledges in portions, so less than one is no sign of a backlog. */
  get backlog(): number {
    return (this.#backlog?.bytes ?? 0) + (this.#unacknowledged < ACKNOWLEDGE_BYTES ? 0 : this.#unacknowledged);
  }

  /** `missed`, with what it is missing while it lags. */
  get drops(): number {
    return [...(this.#backlog?.coalescers.values() ?? [])].reduce((sum, { missed }) => sum + missed, this.missed);
  }

  /** Whether more waits for it than the limit allows. */
  get isOverLimit(): boolean {
    return (this.#backlog?.bytes ?? 0) > this.#hub.limits.maxBacklogBytes;
  }

  /** Whether it has asked for more snapshots while it lags than one frame can bring it. */
  get hasTooManySnapshots(): boolean {
    return (this.#backlog?.snapshotBytes ?? 0) > maxWaitingBytes(this.#hub.limits);
  }

  /** Starts a query with its snapshot, whose bytes become the frame. */
  open(id: number, selection: Selection, snapshot: EntryWriter): void {
    this.selections.set(id, selection);
    const out = new ByteWriter();
    out.u8(Record.snapshot);
    out.varint(id);
    out.varint(selection.id);
    out.varint(snapshot.written().length);
    snapshot.prepend(out.written());
    const frame = { bytes: snapshot.written(), classes: snapshot.classes };
    if (!this.#backlog) return this.sendUncounted(frame);
    this.#backlog.frames.push(frame); // It shows the present, so it must not overtake the past.
    this.#backlog.snapshotBytes += frame.bytes.length + MESSAGE_OVERHEAD_BYTES;
    this.#coalesce(this.#backlog, selection);
  }

  close(id: number): Selection | undefined {
    const selection = this.selections.get(id);
    if (!selection) return undefined;
    this.selections.delete(id);
    this.#whole.delete(selection);
    const coalescer = this.#backlog?.coalescers.get(selection);
    if (coalescer) selection.removeSink(coalescer);
    this.#backlog?.coalescers.delete(selection);
    return selection;
  }

  /** Says whether a query's best-effort data is kept like confirmed data while the reader lags. */
  keepEveryCommit(id: number, wanted: boolean): void {
    const selection = this.selections.get(id);
    if (!selection) return;
    if (wanted) this.#whole.add(selection);
    else this.#whole.delete(selection);
    if (!this.#backlog) return;
    this.#backlog.coalescers.get(selection)?.keepAll(wanted);
    this.#hold(this.#backlog, new Uint8Array());
  }

  /** Sends a frame that the reader does not acknowledge: one that does not begin with a time. */
  sendUncounted({ bytes, classes }: Frame): void {
    this.contact.route.deliver(this.#sender.id, [this.contact.id], bytes, classes);
  }

  /** Counts a commit that was sent, and holds the following ones back if the reader is too far behind. */
  sent(byteCount: number, time: bigint): void {
    this.#unacknowledged += byteCount + MESSAGE_OVERHEAD_BYTES;
    const { stepped, route } = this.contact;
    if (this.#unacknowledged <= this.#window || (this.#sender.stepped && stepped && route.sharesClock)) return;
    this.#backlog = { coalescers: new Map(), frames: [], bytes: 0, snapshotBytes: 0, time };
    for (const selection of this.selections.values()) this.#coalesce(this.#backlog, selection);
  }

  /** Keeps what must arrive of this commit. */
  holdBack(time: bigint): void {
    const backlog = this.#backlog as Backlog;
    backlog.time = time;
    this.#hold(backlog, this.outbox.take());
  }

  /** Once the reader has caught up, all that was held goes in one frame, so that it never sees half a commit. */
  acknowledge(byteCount: number): void {
    this.#unacknowledged = Math.max(0, this.#unacknowledged - byteCount);
    const backlog = this.#backlog;
    if (!backlog || this.#unacknowledged > this.#window / 2) return;
    this.#backlog = undefined;
    let missed = 0;
    for (const [selection, coalescer] of backlog.coalescers) {
      coalescer.catchUp();
      selection.removeSink(coalescer);
      missed += coalescer.missed;
    }
    this.missed += missed;
    const notice = new ByteWriter();
    if (missed > 0) {
      notice.u8(Record.missed);
      notice.varint(missed);
    }
    this.#hold(backlog, notice.written());
    if (backlog.frames.length === 0) return;
    const frames = [commitFrame(backlog.time, []), ...backlog.frames];
    const bytes = concatBytes(frames.map((frame) => frame.bytes));
    this.sendUncounted({ bytes, classes: new Set(frames.flatMap((frame) => [...frame.classes])) });
    this.sent(bytes.length, backlog.time);
  }

  get #window(): number {
    return Math.max(this.#hub.limits.maxBacklogBytes / 4, 4 * ACKNOWLEDGE_BYTES);
  }

  #coalesce(backlog: Backlog, selection: Selection): void {
    const coalescer = new Coalescer(new EntryWriter(this.#hub.types));
    coalescer.keepAll(this.#whole.has(selection));
    backlog.coalescers.set(selection, coalescer);
    selection.addSink(coalescer);
  }

  #hold(backlog: Backlog, own: Uint8Array): void {
    const sections = [...backlog.coalescers]
      .map(([{ id }, { entries }]) => ({ id, entries }))
      .filter(({ entries }) => !entries.isEmpty);
    if (sections.length === 0 && own.length === 0) return;
    const frame = commitFrame(backlog.time, sections, own);
    for (const { entries } of sections) entries.clear();
    backlog.frames.push(frame);
    backlog.bytes += frame.bytes.length;
  }
}
