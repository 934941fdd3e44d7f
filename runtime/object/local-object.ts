import { SenError } from '../types/errors.js';
import { memoize } from '../types/memoize.js';
import type { Api, ClassDescriptor, SenObject } from './api.js';
import { installBaseMembers, STATE } from './base-members.js';
import { showValuesInConsole } from './inspect.js';
import { ObjectState } from './object-state.js';
import { runtimeClassOf, type RuntimeClass } from './runtime-class.js';

/** The base of every generated base class: an object that lives in this process. */
export class LocalObject implements SenObject {
  /** The STL class. Each generated base class sets it. */
  declare static readonly $class: ClassDescriptor;

  constructor(name: string, values: object = {}) {
    (this as unknown as Stateful)[STATE] = new ObjectState(prepare(new.target), name, values);
  }

  get name(): string {
    return stateOf(this).name;
  }

  get localName(): string {
    return stateOf(this).owner?.localName ?? this.name;
  }

  get id(): number {
    return stateOf(this).id;
  }

  get className(): string {
    return stateOf(this).class.type.name;
  }

  get lastCommitTime(): bigint {
    return stateOf(this).lastCommitTime;
  }

  /** Called once, when the object joins its component. */
  registered(api: Api): void {
    void api;
  }

  /** Called in every cycle. An object that does not override it costs nothing while it is idle. */
  update(api: Api): void {
    void api;
  }

  /** Called once, when the object leaves its component. Its lists are closed afterwards. */
  unregistered(api: Api): void {
    void api;
  }
}

showValuesInConsole(LocalObject.prototype, (object) => stateOf(object).class.type);

interface Stateful {
  [STATE]: ObjectState;
}

/** The storage behind an object. */
export function stateOf(object: LocalObject): ObjectState {
  return (object as unknown as Stateful)[STATE];
}

// Members are made on first use, since a large data model has many classes that a program never creates.
const prepare: (constructor: typeof LocalObject) => RuntimeClass = memoize((constructor) => {
  if (constructor === LocalObject) throw new SenError('invalid-type', 'an object must extend a generated base class');
  if (!Object.hasOwn(constructor, '$class')) return prepare(Object.getPrototypeOf(constructor) as typeof LocalObject);
  const runtimeClass = runtimeClassOf(constructor.$class.type);
  installBaseMembers(constructor.prototype, runtimeClass);
  return runtimeClass;
});
