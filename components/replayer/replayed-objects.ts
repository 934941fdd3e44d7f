import type { ArchivedObject, Entry, Snapshot, Values } from '../../runtime/archive/entries.js';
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
  readonly #present = new Map<ArchivedObject, LocalObject>();
  /** Those whose name is taken on their bus, as two processes may have published it, with their values. */
  readonly #waiting = new Map<ArchivedObject, Values>();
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
    for (const objects of [this.#waiting, this.#present]) {
      for (const object of [...objects.keys()]) if (!kept.has(object)) this.#remove(object);
    }
    for (const snapshot of snapshots) this.#put(snapshot);
  }

  #put({ object, values }: Snapshot): void {
    const replayed = this.#present.get(object);
    if (replayed) stageValues(stateOf(replayed), values);
    else if (this.#waiting.has(object)) this.#waiting.set(object, { ...this.#waiting.get(object), ...values });
    else this.#add({ object, values });
  }

  #add(snapshot: Snapshot): void {
    const { object, values } = snapshot;
    const { type, name, bus, id } = object;
    const replayed = new (replayedClass(type))(name, startValues(snapshot));
    try {
      this.#api.bus(bus).add(replayed);
    } catch (error) {
      if (!(error instanceof SenError) || error.code !== 'name-taken') throw error;
      this.#waiting.set(object, values);
      return this.#warnOnce(`${bus}.${name} of ${this.#path} is left out while another object here has that name`);
    }
    stateOf(replayed).id = id;
    this.#waiting.delete(object);
    this.#present.set(object, replayed);
    if (Object.keys(values).length < type.properties.length)
      this.#warnOnce(
        `objects of ${this.#path} have lost their creation, and show defaults until it tells their values`,
      );
  }

  #remove(object: ArchivedObject): void {
    const replayed = this.#present.get(object);
    this.#present.delete(object);
    this.#waiting.delete(object);
    if (!replayed) return;
    this.#api.bus(object.bus).remove(replayed);
    for (const [heir, values] of this.#waiting) {
      if (heir.name === object.name && heir.bus === object.bus) return this.#add({ object: heir, values });
    }
  }

  #warnOnce(warning: string): void {
    if (!this.#warned.has(warning)) this.#api.log.warn(warning);
    this.#warned.add(warning);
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
