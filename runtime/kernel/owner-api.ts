import { openQuery, openSelect } from '../bus/queries.js';
import type { QueryList } from '../bus/query-list.js';
import type {
  Api,
  Bus,
  ClassDescriptor,
  Log,
  ObjectList,
  SenObject,
  TypeCatalog,
  UntypedObject,
} from '../object/api.js';
import type { LocalObject } from '../object/local-object.js';
import { checkBusName } from '../query/bus-name.js';
import { SenError } from '../types/errors.js';
import type { FindType } from '../types/link-types.js';
import type { ComponentRunner } from './component-runner.js';
import { importedClasses } from './imported-classes.js';
import { INTERNALS, type Internals } from './internals.js';
import { makeObject } from './make-object.js';

/** The `api` of one component or one object, which owns the lists that it opens. */
export class OwnerApi implements Api {
  readonly #runner: ComponentRunner;
  readonly #place: string;
  #lists: Set<QueryList> | undefined;
  #gone = false;

  /** `place` names the owner in the log. */
  constructor(runner: ComponentRunner, place: string) {
    this.#runner = runner;
    this.#place = place;
  }

  /** Closes the lists of an owner that has gone. */
  static end(api: OwnerApi): void {
    api.#gone = true;
    for (const list of api.#lists ?? []) list.close();
  }

  get time(): bigint {
    return this.#runner.time;
  }

  get delta(): bigint {
    return this.#runner.delta;
  }

  get deltaSeconds(): number {
    return this.#runner.deltaSeconds;
  }

  get appName(): string {
    return this.#runner.participant.hub.self.appName;
  }

  get config(): Readonly<Record<string, unknown>> {
    return this.#runner.plan.config as Readonly<Record<string, unknown>>;
  }

  get log(): Log {
    return this.#runner.log;
  }

  get types(): TypeCatalog {
    return this.#runner.participant.hub.types;
  }

  get [INTERNALS](): Internals {
    return this.#runner.internals;
  }

  select<T extends SenObject>(type: ClassDescriptor<T>, bus: string, where?: string): ObjectList<T> {
    return this.#own(() => openSelect(this.#runner.participant, this.#place, type, bus, where));
  }

  query<T extends SenObject = UntypedObject>(text: string): ObjectList<T> {
    const { participant, plan } = this.#runner;
    // Another component of this process may have imported another version.
    const ownType: FindType = (name) => importedClasses(plan.classes).get(name) ?? participant.hub.types.own(name);
    return this.#own(() => openQuery(participant, this.#place, text, { ownType }));
  }

  bus(name: string): Bus {
    checkBusName(name);
    const { objects, participant } = this.#runner;
    participant.publisher.serve(name);
    return { name, add: (object) => objects.add(object, name), remove: (object) => objects.remove(object, name) };
  }

  make(className: string, name: string, values: Readonly<Record<string, unknown>> = {}): LocalObject {
    return makeObject(this.#runner.plan.classes, className, name, values);
  }

  requestKernelStop(code = 0): void {
    if (!Number.isInteger(code) || code < 0 || code > 255) {
      throw new SenError('invalid-value', `expected an exit code from 0 to 255, got ${code}`);
    }
    this.#runner.surroundings.requestStop(code);
  }

  #own<T extends SenObject>(open: () => QueryList): ObjectList<T> {
    if (this.#gone) throw new SenError('invalid-state', `${this.#place} has gone, so it cannot open a list`);
    const list = open();
    const lists = (this.#lists ??= new Set()).add(list);
    list.closeListeners.add(() => lists.delete(list));
    return list as ObjectList<SenObject> as ObjectList<T>;
  }
}
