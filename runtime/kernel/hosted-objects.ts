import type { Publication, Publisher } from '../bus/publisher.js';
import { LocalObject } from '../object/local-object.js';
import type { UserCode } from '../object/user-code.js';
import { SenError } from '../types/errors.js';
import { OwnerApi } from './owner-api.js';

interface Hosted {
  readonly object: LocalObject;
  readonly api: OwnerApi;
  active: boolean;
  readonly publication: Publication;
  /** One from the config that has no bus stays until its component stops. */
  readonly stays: boolean;
}

/** The objects of one component, from `registered` to `unregistered`. */
export class HostedObjects {
  readonly #publisher: Publisher;
  readonly #userCode: UserCode;
  readonly #apiFor: (place: string) => OwnerApi;
  readonly #all = new Map<LocalObject, Hosted>();
  /** Those that override `update`. Removed ones stay here until the next update. */
  #updating: Hosted[] = [];
  #hasInactive = false;
  #closed = false;

  constructor(publisher: Publisher, userCode: UserCode, apiFor: (place: string) => OwnerApi) {
    this.#publisher = publisher;
    this.#userCode = userCode;
    this.#apiFor = apiFor;
  }

  add(object: LocalObject, bus: string | undefined): void {
    if (!(object instanceof LocalObject)) {
      throw new SenError('invalid-value', 'only an object that extends a generated base class can be added to a bus');
    }
    if (this.#closed) throw new SenError('invalid-state', `${this.#publisher.name} has stopped`);
    const known = this.#all.get(object);
    const publication = known?.publication ?? this.#publisher.adopt(object);
    try {
      if (bus !== undefined && !publication.buses.includes(bus)) this.#publisher.publish(publication, bus);
    } catch (error) {
      if (!known) this.#publisher.release(publication);
      throw error;
    }
    if (known) return;
    const hosted = { object, api: this.#apiFor(object.name), active: true, publication, stays: bus === undefined };
    this.#all.set(object, hosted);
    if (object.update !== LocalObject.prototype.update) this.#updating.push(hosted);
    this.#userCode.run(`${object.name}.registered`, () => object.registered(hosted.api), []);
  }

  remove(object: LocalObject, bus: string): void {
    const hosted = this.#all.get(object);
    if (!hosted?.publication.buses.includes(bus)) return;
    if (hosted.stays || hosted.publication.buses.length > 1) this.#publisher.withdraw(hosted.publication, bus);
    else this.#unregister(hosted);
  }

  /** An object that is added meanwhile has its first update in the next cycle. */
  update(): void {
    if (this.#hasInactive) this.#updating = this.#updating.filter(({ active }) => active);
    this.#hasInactive = false;
    const updating = this.#updating;
    for (let index = 0, count = updating.length; index < count; index++) {
      const { object, api, active } = updating[index] as Hosted;
      if (!active) continue;
      try {
        const result: unknown = object.update(api);
        if (result !== undefined) this.#userCode.watch(`${object.name}.update`, result);
      } catch (error) {
        this.#userCode.report(`${object.name}.update`, error);
      }
    }
  }

  /** Unregisters all, the last one first. */
  close(): void {
    this.#closed = true;
    for (const hosted of [...this.#all.values()].reverse()) if (hosted.active) this.#unregister(hosted);
  }

  // The object is still on its bus during `unregistered`, so that its last changes and events reach its readers.
  #unregister(hosted: Hosted): void {
    const { object, api, publication } = hosted;
    if (!hosted.active) return;
    hosted.active = false;
    this.#hasInactive = true;
    this.#userCode.run(`${object.name}.unregistered`, () => object.unregistered(api), []);
    this.#all.delete(object);
    OwnerApi.end(api);
    this.#publisher.release(publication);
  }
}
