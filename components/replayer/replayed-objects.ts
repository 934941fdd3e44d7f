import type { ArchivedObject, Entry, Snapshot } from '../../runtime/archive/entries.js';
import { stageValues, startValues } from '../../runtime/archive/object-values.js';
import type { Api } from '../../runtime/object/api.js';
import { defineMethod } from '../../runtime/object/base-members.js';
import { LocalObject, stateOf } from '../../runtime/object/local-object.js';
import type { ClassType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { memberNames } from '../../runtime/types/member-names.js';
import { memoize } from '../../runtime/types/memoize.js';

/** The objects of one archive that are on their buses. */
export class ReplayedObjects {
  readonly #api: Api<unknown>;
  readonly #path: string;
  /** One whose name is taken on its bus is `undefined`. */
  readonly #present = new Map<ArchivedObject, LocalObject | undefined>();
  readonly #warned = new Set<string>();

  constructor(api: Api<unknown>, path: string) {
    this.#api = api;
    this.#path = path;
  }

  apply(entry: Entry): void {
    if (entry.kind === 'keyframe') return this.show(entry.snapshots);
    if (entry.kind === 'deletion') return this.#remove(entry.object);
    if (entry.kind !== 'event') return this.#put(entry);
    const replayed = this.#present.get(entry.object);
    const event = entry.object.type.events.findIndex(({ name }) => name === entry.name);
    if (replayed) stateOf(replayed).owner?.emit(event, entry.args);
  }

  /** Makes these the only objects. */
  show(snapshots: readonly Snapshot[]): void {
    const kept = new Set(snapshots.map(({ object }) => object));
    for (const object of this.#present.keys()) if (!kept.has(object)) this.#remove(object);
    for (const snapshot of snapshots) this.#put(snapshot);
  }

  #put(snapshot: Snapshot): void {
    const replayed = this.#present.get(snapshot.object);
    if (replayed) stageValues(stateOf(replayed), snapshot.values);
    else if (!this.#present.has(snapshot.object)) this.#present.set(snapshot.object, this.#add(snapshot));
  }

  #add(snapshot: Snapshot): LocalObject | undefined {
    const { type, name, bus, id } = snapshot.object;
    const replayed = new (replayedClass(type))(name, startValues(snapshot));
    try {
      this.#api.bus(bus).add(replayed);
    } catch (error) {
      if (!(error instanceof SenError) || error.code !== 'name-taken') throw error;
      const warning = `${bus}.${name} of ${this.#path} is left out, as this process has an object of that name`;
      if (!this.#warned.has(warning)) this.#api.log.warn(warning);
      this.#warned.add(warning);
      return undefined;
    }
    stateOf(replayed).id = id;
    return replayed;
  }

  #remove(object: ArchivedObject): void {
    const replayed = this.#present.get(object);
    this.#present.delete(object);
    if (replayed) this.#api.bus(object.bus).remove(replayed);
  }
}

const replayedClass = memoize((type: ClassType): typeof LocalObject => {
  class Replayed extends LocalObject {
    static override readonly $class = { name: type.name, type };
  }
  const { methods, properties } = memberNames(type);
  for (const name of [...methods.map(({ impl }) => impl), ...properties.map(({ accept }) => accept)]) {
    defineMethod(Replayed.prototype, name, refuse);
  }
  return Replayed;
});

function refuse(this: LocalObject): never {
  throw new SenError('not-allowed', `${this.name} is replayed from an archive, so it cannot be called or changed`);
}
