import type { Log } from '../../runtime/object/api.js';
import { addBits, TIME_BYTES, type RuntimeClass } from '../../runtime/object/runtime-class.js';
import { ByteWriter, copyWords } from '../../runtime/types/byte-writer.js';
import { MASK_BITS, type HeldValue, type Row } from '../../runtime/types/layout.js';
import { DEFAULT_LIMITS } from '../../runtime/types/limits.js';

/** Roughly the memory of a notice, without its values. */
const NOTICE_BYTES = 64;

/** An object that Python has a copy of. */
export class Mirrored {
  readonly key: number;
  /** The list that it is in, unless Python has made it. */
  readonly list: number | undefined;
  readonly row: Row;
  readonly class: RuntimeClass;
  /** The properties that changed since Python's last turn. */
  readonly changed: Int32Array;
  /** The values of unbounded size that Python has. */
  readonly sentHeld: (HeldValue | undefined)[] = [];
  isStale = false;

  constructor(key: number, row: Row & { readonly class: RuntimeClass }, list: number | undefined) {
    this.list = list;
    this.key = key;
    this.row = row;
    this.class = row.class;
    this.changed = new Int32Array(row.class.maskWords);
  }

  noteChange(property: number): void {
    addBits(this.changed, Math.floor(property / MASK_BITS), 1 << (property % MASK_BITS));
  }
}

/** What has happened since Python's last turn. Values stay in their binary form, and Python decodes those that it reads. */
export class News {
  readonly #log: Log;
  readonly #bytes = new ByteWriter();
  #notices: unknown[][] = [];
  #stale: Mirrored[] = [];
  #missed = 0;
  #lastKey = 0;

  constructor(log: Log) {
    this.#log = log;
  }

  /** Gives an object its key. */
  mirror(row: Row & { readonly class: RuntimeClass }, list?: number): Mirrored {
    return new Mirrored(++this.#lastKey, row, list);
  }

  /** Has the object's values sent with the next turn. */
  refresh(object: Mirrored): void {
    if (!object.isStale) this.#stale.push(object);
    object.isStale = true;
  }

  tell(...notice: unknown[]): void {
    this.#notices.push(notice);
  }

  /** Takes back the notices of a list that Python has closed. It gives the keys that Python will never hear of. */
  dropList(list: number): number[] {
    const untold = this.#notices.filter(([kind, id]) => kind === 'added' && id === list).map(([, , key]) => key);
    this.#notices = this.#notices.filter(([kind, id]) => id !== list || (kind !== 'added' && kind !== 'removed'));
    this.#stale = this.#stale.filter((object) => object.list !== list);
    return untold as number[];
  }

  /** Adds a notice whose last item is the offset of the values that `write` appends. */
  tellWith(notice: unknown[], write: (writer: ByteWriter) => void): void {
    const at = this.#bytes.length;
    write(this.#bytes);
    this.tell(...notice, at);
  }

  /** Whether another event fits. Only a client that never waits can run out of room, as a component drains in its turns. */
  hasRoom(isConfirmed: boolean): boolean {
    const waiting = this.#bytes.length + NOTICE_BYTES * this.#notices.length;
    if (waiting < DEFAULT_LIMITS.maxBacklogBytes / (isConfirmed ? 1 : 2)) return true;
    if (!isConfirmed) this.#missed++;
    return false;
  }

  /** All that is new. The bytes are valid until the next call of any method. */
  take(): { notices: unknown[][]; rowsAt: number; bytes: Uint8Array } {
    if (this.#missed > 0) this.#log.warn(`Python did not keep up, and missed ${this.#missed} best-effort events`);
    const notices = this.#notices;
    const rowsAt = this.#bytes.length;
    for (const object of this.#stale) writeRow(this.#bytes, object);
    const bytes = this.#bytes.written();
    this.#bytes.length = this.#missed = 0;
    this.#notices = [];
    this.#stale = [];
    return { notices, rowsAt, bytes };
  }
}

/** The key, the row with its commit time, the mask of changes, and for each held value its length + 1 and bytes, or 0. */
export function writeRow(writer: ByteWriter, object: Mirrored): void {
  const { row, changed, sentHeld } = object;
  const size = object.class.rowBytes + TIME_BYTES;
  writer.u32(object.key);
  const at = writer.claim(size);
  copyWords(row.view, row.offset, writer.view, at, size);
  for (let word = 0; word < changed.length; word++) {
    writer.u32(changed[word] as number);
    changed[word] = 0;
  }
  for (let index = 0; index < row.held.length; index++) {
    const held = row.held[index] as HeldValue;
    const isNew = held !== sentHeld[index];
    writer.u32(isNew ? held.bytes.length + 1 : 0);
    if (isNew) writer.raw(held.bytes);
    sentHeld[index] = held;
  }
  object.isStale = false;
}
