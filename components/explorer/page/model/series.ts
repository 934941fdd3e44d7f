import type { Cancel } from '../../../../runtime/object/api.js';
import { formatPath } from '../../../../runtime/types/from-json.js';
import { memberNames } from '../../../../runtime/types/member-names.js';
import type { Item } from './catalog.js';
import type { Clocks } from './clocks.js';
import { unitOf } from './format.js';
import type { SeriesRef } from './layout.js';
import { numberOf, readPath, secondsOf } from './paths.js';

/** Times in seconds, rising, and the value from each time on. NaN stands for no value. */
export interface Trace {
  readonly times: Float64Array;
  readonly values: Float64Array;
  /** Until when the last value holds. */
  readonly end: number;
}

/** With one point to a slot, that is ten minutes at the least. */
const MOST_POINTS = 30_000;
const SLOTS_PER_SECOND = 50;
const DROPPED_AT_ONCE = 1000;

/** Tells series apart. */
export function seriesKey({ bus, name, path }: SeriesRef): string {
  return JSON.stringify([bus, name, path]);
}

/** The history of one number, on the clock of its publisher. It follows its object's name through a restart. */
export class Series {
  readonly ref: SeriesRef;
  readonly label: string;
  /** Its place in the palette. */
  readonly colour: number;
  unit = '';
  clock: ReturnType<Clocks['kindOf']> = 'wall';
  readonly #times = new Float64Array(MOST_POINTS + DROPPED_AT_ONCE);
  readonly #values = new Float64Array(MOST_POINTS + DROPPED_AT_ONCE);
  #length = 0;
  #end = -Infinity;
  #item: Item | undefined;
  #cancel: Cancel | undefined;

  constructor(ref: SeriesRef, colour: number) {
    this.ref = ref;
    this.label = formatPath('', [ref.name, ...ref.path]);
    this.colour = colour;
  }

  /** A view of the points, which the next change may overwrite. */
  get trace(): Trace {
    return {
      times: this.#times.subarray(0, this.#length),
      values: this.#values.subarray(0, this.#length),
      end: this.#end,
    };
  }

  sample(item: Item | undefined, clocks: Clocks): void {
    if (item !== this.#item) this.#follow(item, clocks);
    if (item) this.clock = clocks.kindOf(item);
    if (item) this.#end = Math.max(this.#times[this.#length - 1] ?? -Infinity, clocks.now(item));
  }

  close(): void {
    this.#cancel?.();
  }

  #follow(item: Item | undefined, clocks: Clocks): void {
    this.close();
    if (this.#item) this.#add(this.#end + 1 / SLOTS_PER_SECOND, NaN);
    this.#item = item;
    if (!item) return;
    this.clock = clocks.kindOf(item);
    this.#record(
      item,
      this.clock === 'wall' ? Math.min(clocks.now(item), secondsOf(item.object.lastCommitTime)) : clocks.now(item),
    );
    const names = memberNames(item.type).properties[
      item.type.properties.findIndex(({ name }) => name === this.ref.path[0])
    ];
    const listen = names && (Reflect.get(item.object, names.onChanged) as (listener: () => void) => Cancel);
    this.#cancel = listen?.call(item.object, () => this.#record(item, clocks.lastCommit(item)));
  }

  #record(item: Item, time: number): void {
    const part = readPath(item, this.ref.path);
    const value = numberOf(part);
    if (part && value !== undefined) this.unit = unitOf(part.type);
    this.#add(time, value ?? NaN);
  }

  #add(time: number, value: number): void {
    const slotOf = (seconds: number): number => Math.round(seconds * SLOTS_PER_SECOND);
    // A new point replaces one in its own slot, and all that lie after it: a restart may have taken the clock back.
    while (this.#length > 0 && slotOf(this.#times[this.#length - 1] as number) >= slotOf(time)) this.#length--;
    if (this.#length === this.#times.length) {
      this.#times.copyWithin(0, DROPPED_AT_ONCE);
      this.#values.copyWithin(0, DROPPED_AT_ONCE);
      this.#length -= DROPPED_AT_ONCE;
    }
    this.#times[this.#length] = time;
    this.#values[this.#length++] = value;
  }
}

/** The value of each trace at each time that any of them has, from the last point before `from` to `to`. */
export function align(traces: readonly Trace[], from: number, to: number): [number[], ...(number | null)[][]] {
  const next = traces.map(({ times }) =>
    Math.max(
      0,
      times.findLastIndex((time) => time <= from),
    ),
  );
  const times: number[] = [];
  const columns = traces.map((): (number | null)[] => []);
  for (;;) {
    let time = Infinity;
    traces.forEach((trace, at) => (time = Math.min(time, trace.times[next[at] as number] ?? Infinity)));
    if (time > to || time === Infinity) return [times, ...columns];
    times.push(time);
    traces.forEach((trace, at) => {
      if (trace.times[next[at] as number] === time) (next[at] as number)++;
      const value = trace.values[(next[at] as number) - 1];
      columns[at]?.push(value !== undefined && Number.isFinite(value) ? value : null);
    });
  }
}
