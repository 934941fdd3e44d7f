import { intersects, type RuntimeClass } from '../object/runtime-class.js';
import { compileFilter } from '../query/compile.js';
import type { Query } from '../query/parse.js';
import type { Row } from '../types/layout.js';
import { EntryWriter, type EntrySink, type Published, type StagedEvents } from './entry-writer.js';
import type { TypeRegistry } from './type-registry.js';

/** How a query applies to one class. */
interface ClassFilter {
  readonly reads: Int32Array;
  readonly test: ((row: Row) => boolean) | undefined;
}

/** A class whose objects a query leaves out, as the reader has another version of it or none. */
export type Misfit = readonly [className: string, reason: string];

/** The objects of one publisher that one query selects. All readers with that query share its encoded entries. */
export class Selection {
  readonly id: number;
  readonly query: Query;
  /** This commit's entries. */
  readonly entries: EntryWriter;
  readerCount = 0;
  /** For each class that the query names but whose properties its `WHERE` does not fit, the name and the reason. */
  readonly misfits: Misfit[] = [];
  /** Hears of those that are found from now on. */
  onMisfit: ((misfit: Misfit) => void) | undefined;
  /** `entries`, and a coalescer for each reader that lags. */
  readonly #sinks: EntrySink[];
  readonly #filters = new Map<RuntimeClass, ClassFilter | undefined>();
  #lastClass: RuntimeClass | undefined;
  #lastFilter: ClassFilter | undefined;
  /** 1 at the handle of each selected object. */
  #selected = new Uint8Array(64);
  #leaving: Published[] = [];

  constructor(id: number, query: Query, types: TypeRegistry, objects: Iterable<Published>) {
    this.id = id;
    this.query = query;
    this.entries = new EntryWriter(types);
    this.#sinks = [this.entries];
    for (const object of objects) if (this.#matches(object)) this.#select(object);
  }

  has({ handle }: Published): boolean {
    return handle < this.#selected.length && this.#selected[handle] === 1;
  }

  addSink(sink: EntrySink): void {
    this.#sinks.push(sink);
  }

  removeSink(sink: EntrySink): void {
    this.#sinks.splice(this.#sinks.indexOf(sink), 1);
  }

  added(object: Published): void {
    if (this.#matches(object)) this.#enter(object);
  }

  changed(object: Published, mask: Int32Array): void {
    const filter = this.#filterOf(object.state.class);
    if (filter === undefined) return;
    const selected = this.has(object);
    if (filter.test !== undefined && intersects(filter.reads, mask) && filter.test(object.state) !== selected) {
      if (selected) this.#leaving.push(object);
      else this.#enter(object);
    } else if (selected) {
      for (const sink of this.#sinks) sink.update(object, mask);
    }
  }

  emitted(object: Published, events: StagedEvents): void {
    if (this.has(object)) for (const sink of this.#sinks) sink.events(events);
  }

  removed(object: Published): void {
    this.#leave(object, true);
  }

  /** Ends a commit. Objects that stopped matching leave last, so that their events of this cycle still arrive. */
  finish(): void {
    if (this.#leaving.length === 0) return;
    for (const object of this.#leaving) this.#leave(object, false);
    this.#leaving = [];
  }

  #enter(object: Published): void {
    this.#select(object);
    for (const sink of this.#sinks) sink.add(object);
  }

  #leave(object: Published, withdrawn: boolean): void {
    if (!this.has(object)) return;
    this.#selected[object.handle] = 0;
    for (const sink of this.#sinks) sink.remove(object, withdrawn);
  }

  #select({ handle }: Published): void {
    if (handle >= this.#selected.length) {
      const grown = new Uint8Array(2 * handle);
      grown.set(this.#selected);
      this.#selected = grown;
    }
    this.#selected[handle] = 1;
  }

  #matches({ state }: Published): boolean {
    const filter = this.#filterOf(state.class);
    return filter !== undefined && (filter.test?.(state) ?? true);
  }

  #filterOf(runtimeClass: RuntimeClass): ClassFilter | undefined {
    if (runtimeClass === this.#lastClass) return this.#lastFilter;
    if (!this.#filters.has(runtimeClass)) {
      const filter = compileFilter(this.query, runtimeClass.layout, ({ message }) => {
        if (this.query.className === undefined) return; // Under `*`, a condition is meant to pick its classes.
        const misfit: Misfit = [runtimeClass.type.name, message];
        this.misfits.push(misfit);
        this.onMisfit?.(misfit);
      });
      this.#filters.set(runtimeClass, filter && { reads: runtimeClass.maskOf(filter.reads), test: filter.test });
    }
    this.#lastClass = runtimeClass;
    return (this.#lastFilter = this.#filters.get(runtimeClass));
  }
}
