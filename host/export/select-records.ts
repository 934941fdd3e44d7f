import { isDeepStrictEqual } from 'node:util';
import type { Archive } from '../../runtime/archive/archive.js';
import type { ArchivedObject, Entry, Snapshot, Values } from '../../runtime/archive/entries.js';
import { stageValues, startValues } from '../../runtime/archive/object-values.js';
import { ObjectState } from '../../runtime/object/object-state.js';
import { runtimeClassOf } from '../../runtime/object/runtime-class.js';
import { compileFilter, type Filter } from '../../runtime/query/compile.js';
import type { Query } from '../../runtime/query/parse.js';
import type { ClassEvent, ClassType } from '../../runtime/types/descriptors.js';
import { layoutOf } from '../../runtime/types/layout.js';

/** Which part of an archive is exported. */
export interface Part {
  readonly query?: Query | undefined;
  readonly from?: bigint | undefined;
  readonly to?: bigint | undefined;
}

/** What a live query would have told of one object. */
export interface ExportRecord {
  readonly kind: Exclude<Entry['kind'], 'keyframe'>;
  readonly time: bigint;
  readonly commitTime: bigint;
  readonly object: ArchivedObject;
  /** All its properties afterwards. */
  readonly state: Values;
  /** Those that a creation or a change has set. */
  readonly values?: Values;
  readonly event?: ClassEvent;
  readonly args?: readonly unknown[];
}

interface Followed {
  state: Values;
  /** What a `WHERE` is tested on. */
  readonly row: ObjectState | undefined;
  isSelected: boolean;
}

type Times = Pick<Entry, 'time' | 'commitTime'>;

/** Goes through a part of an archive. An object is created when it enters the query, and deleted when it leaves. */
export class RecordSelector {
  /** The classes whose objects the query can find. */
  readonly classes: readonly ClassType[];
  /** Why the query's condition does not apply to a class. */
  readonly misfits: Error[] = [];
  /** How far it has come. */
  time: bigint;
  readonly #archive: Archive;
  readonly #part: Part;
  readonly #filters = new Map<ClassType, Filter | undefined>();
  readonly #followed = new Map<ArchivedObject, Followed>();

  constructor(archive: Archive, part: Part) {
    const { query } = part;
    this.#archive = archive;
    this.#part = part;
    this.time = part.from ?? archive.summary.firstTime;
    for (const { bus, type } of archive.objects) {
      if (this.#filters.has(type) || (query && query.bus !== bus)) continue;
      const all = { reads: [], test: undefined };
      this.#filters.set(type, query ? compileFilter(query, layoutOf(type), (error) => this.misfits.push(error)) : all);
    }
    this.classes = [...this.#filters].flatMap(([type, filter]) => (filter ? [type] : []));
  }

  /** Gives the records of each entry, which may be none. The objects that exist at `from` are created there. */
  *records(): Generator<ExportRecord[]> {
    const { from, to } = this.#part;
    if (from !== undefined) yield this.#show({ time: from, commitTime: from }, this.#archive.seek(from - 1n).snapshots);
    for (const entry of this.#archive.entries({ from, to })) {
      this.time = entry.time;
      yield this.#recordsOf(entry);
    }
  }

  #recordsOf(entry: Entry): ExportRecord[] {
    if (entry.kind === 'keyframe') return this.#show(entry, entry.snapshots);
    if (entry.kind === 'deletion') return this.#delete(entry, entry.object);
    if (entry.kind !== 'event') return this.#put(entry, entry, true);
    const { time, commitTime, object, args } = entry;
    const followed = this.#followed.get(object);
    const event = object.type.events.find(({ name }) => name === entry.name);
    return followed?.isSelected
      ? [{ kind: 'event', time, commitTime, object, state: followed.state, event, args }]
      : [];
  }

  // Only after damage does a keyframe hold news.
  #show(times: Times, snapshots: readonly Snapshot[]): ExportRecord[] {
    const kept = new Set(snapshots.map(({ object }) => object));
    const gone = [...this.#followed.keys()].filter((object) => !kept.has(object));
    return [
      ...gone.flatMap((object) => this.#delete(times, object)),
      ...snapshots.flatMap((snapshot) => this.#put(times, snapshot, false)),
    ];
  }

  #delete({ time, commitTime }: Times, object: ArchivedObject): ExportRecord[] {
    const followed = this.#followed.get(object);
    this.#followed.delete(object);
    return followed?.isSelected ? [{ kind: 'deletion', time, commitTime, object, state: followed.state }] : [];
  }

  #put({ time, commitTime }: Times, snapshot: Snapshot, isChange: boolean): ExportRecord[] {
    const { object, values } = snapshot;
    const filter = this.#filters.get(object.type);
    if (!filter || object.bus !== (this.#part.query?.bus ?? object.bus)) return [];
    let followed = this.#followed.get(object);
    if (!followed) {
      const row = filter.test && new ObjectState(runtimeClassOf(object.type), object.name, startValues(snapshot));
      if (row) row.id = object.id;
      this.#followed.set(object, (followed = { state: {}, row, isSelected: false }));
    }
    const { row, isSelected: wasSelected, state: before } = followed;
    const state = (followed.state = { ...followed.state, ...values });
    if (row) {
      stageValues(row, values);
      row.commit(new Int32Array(row.class.maskWords));
    }
    followed.isSelected = !row || filter.test?.(row) === true;
    if (!followed.isSelected) return wasSelected ? [{ kind: 'deletion', time, commitTime, object, state }] : [];
    if (!wasSelected) return [{ kind: 'creation', time, commitTime, object, state, values: state }];
    if (isChange) return [{ kind: 'change', time, commitTime, object, state, values }];
    const news = Object.entries(values).filter(([name, value]) => !isDeepStrictEqual(value, before[name]));
    return news.length > 0
      ? [{ kind: 'change', time, commitTime, object, state, values: Object.fromEntries(news) }]
      : [];
  }
}
