import type { Archive } from '../../runtime/archive/archive.js';
import type { Cursor } from '../../runtime/archive/cursor.js';
import type { Entry } from '../../runtime/archive/entries.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { ReplayedObjects } from './replayed-objects.js';

/** A place in an archive, and the objects as they were there. Each recorded commit is a commit again, with its time. */
export class Playback {
  time: bigint;
  readonly #archive: Archive;
  readonly #firstTime: bigint;
  readonly #lastTime: bigint;
  readonly #objects: ReplayedObjects;
  readonly #commitAs: (time: bigint) => void;
  /** There is none before the first entry has been asked for. */
  #cursor: Cursor | undefined;
  /** The entry that the cursor gave last, which has not been played. */
  #next: Entry | undefined;

  constructor(api: Api<unknown>, archive: Archive) {
    const { firstTime, lastTime } = archive.summary;
    this.time = this.#firstTime = firstTime;
    this.#lastTime = lastTime;
    this.#archive = archive;
    this.#objects = new ReplayedObjects(api, archive.path);
    this.#commitAs = internalsOf(api).commitAs;
  }

  get isAtEnd(): boolean {
    return this.#cursor !== undefined && this.time === this.#lastTime && !this.#next;
  }

  /** Plays up to and including a time, and tells if it got there before the `deadline` of `performance.now()`. */
  playTo(wanted: bigint, deadline: number): boolean {
    const cursor = this.#cursor ?? this.#follow(this.#archive.entries());
    const time = this.#within(wanted);
    for (let entry; (entry = this.#next) && entry.time <= time;) {
      this.#objects.apply(entry);
      const { endsCommit } = cursor;
      const next = (this.#next = cursor.next().value);
      if (!endsCommit) continue;
      this.#commitAs(entry.commitTime);
      this.time = entry.time;
      if (next && next.time > entry.time && next.time <= time && performance.now() > deadline) return false;
    }
    this.time = time;
    return true;
  }

  /** Goes to a time in one commit. Objects that exist on both sides stay on their buses. */
  seek(wanted: bigint): void {
    const time = this.#within(wanted);
    const { snapshots, entries } = this.#archive.seek(time);
    this.#objects.show(snapshots);
    this.#follow(entries);
    this.#commitAs((this.time = time));
  }

  /** Goes to before the first entry, where there are no objects. */
  rewind(): void {
    this.#objects.show([]);
    this.#commitAs(this.time);
    this.#cursor = this.#next = undefined;
    this.time = this.#firstTime;
  }

  close(): void {
    this.#objects.show([]);
    this.#archive.close();
  }

  #follow(entries: IterableIterator<Entry>): Cursor {
    const cursor = (this.#cursor = entries as Cursor);
    this.#next = cursor.next().value;
    return cursor;
  }

  #within(time: bigint): bigint {
    return time < this.#firstTime ? this.#firstTime : time > this.#lastTime ? this.#lastTime : time;
  }
}
