import type { Cancel, DurationInput, SenObject } from '../object/api.js';
import { replicaOf, scopeOf } from '../object/proxy.js';
import type { Replica } from '../object/replica.js';
import { intersects } from '../object/runtime-class.js';
import { SenError } from '../types/errors.js';
import { freeze } from '../types/freeze.js';
import { memberNames } from '../types/member-names.js';
import { memoize } from '../types/memoize.js';
import { describeValue } from '../types/mismatch.js';
import { didYouMean } from '../types/suggest.js';
import { formatDuration, formatTimeStamp, parseDuration } from '../types/time-text.js';
import type { Feed } from './feed.js';
import type { QueryList } from './query-list.js';
import type { Tap } from './tap.js';

/** One value of a property, with the time of its commit. */
export interface HistoryEntry<T> {
  readonly index: number;
  readonly time: bigint;
  readonly value: T;
}

/** The last values of a property. Asking for one that has been evicted throws 'not-found'. */
export interface History<T> {
  readonly oldest: HistoryEntry<T>;
  readonly newest: HistoryEntry<T>;
  readonly length: number;
  /** The index that `tag` was given last, or else the newest. */
  readonly taggedIndex: number;
  readonly hasChangedSinceTag: boolean;
  /** The entry of that index, unless it is yet to come. */
  at(index: number): HistoryEntry<T> | undefined;
  /** The entries from that index on. */
  since(index: number): HistoryEntry<T>[];
  /** Resolves when that entry is there. It rejects after `timeout` on the reader's clock, or when the history ends. */
  waitFor(index: number, timeout?: DurationInput): Promise<HistoryEntry<T>>;
  /** The value at a time. Between two entries a number is interpolated, unless `hold` asks for the earlier one's. */
  valueAt(time: bigint, options?: { readonly hold?: boolean }): T;
  /** Marks an index, by default the newest. */
  tag(index?: number): void;
  /** Takes no more entries, as when its object is removed or its list closes. Those that it has can still be read. */
  close(): void;
}

const DEFAULT_LENGTH = 1000;

/** Keeps every value that a property of an object from a list has from now on. Entry 0 is the present one. */
export function history<Object extends SenObject, Name extends keyof Object & string>(
  object: Object,
  property: Name,
  { maxLength = DEFAULT_LENGTH }: { readonly maxLength?: number } = {},
): History<Object[Name]> {
  const replica = replicaOf(object);
  const names = memberNames(replica.class.type).properties.map(({ get }) => get);
  if (!names.includes(property)) {
    throw new SenError('not-found', `${object.className} has no property ${property}.${didYouMean(property, names)}`);
  }
  checkWhole('maxLength', maxLength, 1);
  return new Series(object, property, replica.class.maskOf([names.indexOf(property)]), maxLength);
}

interface Follower {
  changed(mask: Int32Array): void;
  close(): void;
}

/** One tap serves all histories of a feed, so that an update costs one look however many there are. */
const followersOf = memoize((feed: Feed) => {
  const followers = new Map<Replica, Set<Follower>>();
  const tap: Tap = {
    updated: (replica, mask) => followers.get(replica)?.forEach((follower) => follower.changed(mask)),
    removed: (replica) => followers.get(replica)?.forEach((follower) => follower.close()),
  };
  return (replica: Replica, follower: Follower): Cancel => {
    if (followers.size === 0) feed.addTap(tap);
    const own = (followers.get(replica) ?? new Set()).add(follower);
    followers.set(replica, own);
    return () => {
      if (own.delete(follower) && own.size === 0) followers.delete(replica);
      if (followers.size === 0) feed.removeTap(tap);
    };
  };
});

class Series<T> implements History<T>, Follower {
  readonly #object: SenObject;
  readonly #property: string;
  readonly #mask: Int32Array;
  readonly #maxLength: number;
  readonly #feed: Feed;
  /** A ring, in which an entry's place is its index modulo `maxLength`. */
  readonly #entries: HistoryEntry<T>[] = [];
  readonly #waits = new Set<{ readonly index: number; settle(outcome: HistoryEntry<T> | SenError): void }>();
  #count = 0;
  #tagged: number | undefined;
  /** Empty once it has ended. */
  #cancels: Cancel[] = [];

  constructor(object: SenObject, property: string, mask: Int32Array, maxLength: number) {
    const [replica, list] = [replicaOf(object), scopeOf(object) as QueryList];
    this.#object = object;
    this.#property = property;
    this.#mask = mask;
    this.#maxLength = maxLength;
    this.#feed = replica.origin as Feed;
    this.changed(mask);
    if (!list.proxyOf(replica)) return;
    this.#cancels = [followersOf(this.#feed)(replica, this), list.closeListeners.add(() => this.close())];
  }

  get oldest(): HistoryEntry<T> {
    return this.#entry(this.#count - this.length);
  }

  get newest(): HistoryEntry<T> {
    return this.#entry(this.#count - 1);
  }

  get length(): number {
    return this.#entries.length;
  }

  get taggedIndex(): number {
    return this.#tagged ?? this.#count - 1;
  }

  get hasChangedSinceTag(): boolean {
    return this.#count - 1 > this.taggedIndex;
  }

  at(index: number): HistoryEntry<T> | undefined {
    checkWhole('index', index, 0);
    if (index < this.oldest.index) throw this.#evicted(`the entry ${index}`);
    return index < this.#count ? this.#entry(index) : undefined;
  }

  since(index: number): HistoryEntry<T>[] {
    return this.at(index) ? Array.from({ length: this.#count - index }, (_, after) => this.#entry(index + after)) : [];
  }

  waitFor(index: number, timeout?: DurationInput): Promise<HistoryEntry<T>> {
    const { owner } = this.#feed;
    return new Promise((resolve, reject) => {
      const limit = timeout === undefined ? undefined : parseDuration(timeout);
      const entry = this.at(index);
      if (entry) return resolve(entry);
      if (this.#cancels.length === 0) throw this.#ended(index);
      const settle = (outcome: HistoryEntry<T> | SenError): void => {
        this.#waits.delete(wait);
        cancelTimer?.();
        // As with the answer to a call, whoever awaits resumes in the drain, after all its changes.
        owner.later(() => {
          owner.userCode.awaiting = true;
          if (outcome instanceof SenError) reject(outcome);
          else resolve(outcome);
        });
      };
      const late = (): void =>
        settle(new SenError('timeout', `${this.#place} had no entry ${index} within ${formatDuration(limit ?? 0n)}`));
      const cancelTimer = limit === undefined ? undefined : owner.after(limit, late);
      const wait = { index, settle };
      this.#waits.add(wait);
    });
  }

  valueAt(time: bigint, { hold = false } = {}): T {
    if (typeof time !== 'bigint')
      throw new SenError('invalid-argument', `time: expected a bigint of nanoseconds, got ${describeValue(time)}`);
    if (time < this.oldest.time) throw this.#evicted(`the time ${formatTimeStamp(time)}`);
    let [low, high] = [this.oldest.index, this.#count];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.#entry(middle).time <= time) low = middle;
      else high = middle;
    }
    return hold || high === this.#count ? this.#entry(low).value : between(this.#entry(low), this.#entry(high), time);
  }

  tag(index = this.#count - 1): void {
    checkWhole('index', index, 0);
    this.#tagged = index;
  }

  close(): void {
    for (const cancel of this.#cancels.splice(0)) cancel();
    for (const wait of this.#waits) wait.settle(this.#ended(wait.index));
  }

  changed(mask: Int32Array): void {
    if (!intersects(this.#mask, mask)) return;
    const value = Reflect.get(this.#object, this.#property) as T;
    const entry = Object.freeze({ index: this.#count++, time: this.#object.lastCommitTime, value: freeze(value) as T });
    this.#entries[entry.index % this.#maxLength] = entry;
    for (const wait of this.#waits) if (wait.index === entry.index) wait.settle(entry);
  }

  get #place(): string {
    return `the history of ${this.#object.name}.${this.#property}`;
  }

  #entry(index: number): HistoryEntry<T> {
    return this.#entries[index % this.#maxLength] as HistoryEntry<T>;
  }

  #evicted(what: string): SenError {
    const { index, time } = this.oldest;
    const start = `it begins with the entry ${index}, at ${formatTimeStamp(time)}, and its maxLength is ${this.#maxLength}`;
    return new SenError('not-found', `${what} is before ${this.#place}: ${start}`);
  }

  #ended(index: number): SenError {
    return new SenError('object-removed', `${this.#place} has ended before the entry ${index}`);
  }
}

function between<T>(before: HistoryEntry<T>, after: HistoryEntry<T>, time: bigint): T {
  const [from, to, passed, length] = [before.value, after.value, time - before.time, after.time - before.time];
  if (passed === 0n) return from;
  if (typeof from === 'bigint' && typeof to === 'bigint') return (from + ((to - from) * passed) / length) as T;
  if (typeof from !== 'number' || typeof to !== 'number') return from;
  return (from + ((to - from) * Number(passed)) / Number(length)) as T;
}

function checkWhole(name: string, number: number, least: number): void {
  if (Number.isSafeInteger(number) && number >= least) return;
  throw new SenError(
    'invalid-argument',
    `${name}: expected a whole number from ${least} up, got ${describeValue(number)}`,
  );
}
