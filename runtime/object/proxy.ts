import type { ClassType, Named } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import type { FixedCodec } from '../types/fixed-codec.js';
import { memberNames } from '../types/member-names.js';
import { memoize } from '../types/memoize.js';
import { specialise } from '../types/specialise.js';
import type { CallOptions, Cancel, SenObject } from './api.js';
import { defineGetter, defineMethod } from './base-members.js';
import { showValuesInConsole } from './inspect.js';
import { Listeners } from './listeners.js';
import type { ListenerScope, MemberListener, Replica } from './replica.js';
import type { Callable, RuntimeClass, StoredSlot } from './runtime-class.js';

const REPLICA: unique symbol = Symbol('replica');
const SCOPE: unique symbol = Symbol('scope');

/** What a list hands out for an object. A subclass for each STL class adds its members. */
export class ObjectProxy implements SenObject {
  declare readonly [REPLICA]: Replica;
  declare readonly [SCOPE]: ListenerScope;

  constructor(replica: Replica, scope: ListenerScope) {
    this[REPLICA] = replica;
    this[SCOPE] = scope;
  }

  get name(): string {
    return this[REPLICA].name;
  }

  get localName(): string {
    const { origin, name } = this[REPLICA];
    return `${origin.readerName}.${origin.bus}.${name}`;
  }

  get id(): number {
    return this[REPLICA].id;
  }

  get className(): string {
    return this[REPLICA].class.type.name;
  }

  get lastCommitTime(): bigint {
    return this[REPLICA].lastCommitTime;
  }
}

showValuesInConsole(ObjectProxy.prototype, (proxy) => proxy[REPLICA].class.type);

/** The replica that a proxy shows. */
export function replicaOf(object: SenObject): Replica {
  if (object instanceof ObjectProxy) return object[REPLICA];
  throw new SenError('invalid-value', `${object.name} did not come from an object list`);
}

/** The committed value of one property. */
export function readSlot(replica: Replica, { fixed, offset }: StoredSlot): unknown {
  return fixed ? fixed.read(replica.view, replica.offset + offset) : replica.held[offset]?.value;
}

/** The proxy class for objects of `actual`, in a list that was opened with the generated class `wanted`, if any. */
export function proxyClassOf(actual: RuntimeClass, wanted: ClassType | undefined): typeof ObjectProxy {
  return proxyClassesOf(actual)(wanted ?? actual.type);
}

const proxyClassesOf = memoize((actual: RuntimeClass) =>
  memoize((wanted: ClassType) => {
    const proxyClass = class extends ObjectProxy {};
    installProxyMembers(proxyClass.prototype, actual, actual.type);
    // Code that was written for an interface knows the members by the names that they have there.
    if (wanted !== actual.type) installProxyMembers(proxyClass.prototype, actual, wanted);
    return proxyClass;
  }),
);

function installProxyMembers(prototype: object, actual: RuntimeClass, seenAs: ClassType): void {
  const names = memberNames(seenAs);
  const { properties, methods, events } = actual.type;

  for (const [name, index] of matches(names.properties, seenAs.properties, properties)) {
    const slot = actual.slots[index] as StoredSlot;
    const get = slot.fixed ? specialise(fixedGetter, REPLICA, slot.fixed, slot.offset) : heldGetter(slot);
    const isWritable = slot.property.access === 'writable';
    defineGetter(prototype, name.get, get, isWritable ? name.setNext : undefined);
    defineMethod(prototype, name.onChanged, listenTo('change', index));
    if (!isWritable) continue;
    defineMethod(prototype, name.setNext, callTo(actual.callables[methods.length + index] as Callable));
  }
  for (const [name, index] of matches(names.methods, seenAs.methods, methods)) {
    defineMethod(prototype, name.call, callTo(actual.callables[index] as Callable));
  }
  for (const [name, index] of matches(names.events, seenAs.events, events)) {
    defineMethod(prototype, name.on, listenTo('event', index));
  }
}

/** Pairs the names of each member of `seen` with the index of the member of that STL name in `actual`. */
function matches<Names>(names: readonly Names[], seen: readonly Named[], actual: readonly Named[]): [Names, number][] {
  const indexes = new Map(actual.map(({ name }, index) => [name, index]));
  return seen.flatMap(({ name }, at): [Names, number][] => {
    const index = indexes.get(name);
    return index === undefined ? [] : [[names[at] as Names, index]];
  });
}

function fixedGetter(key: typeof REPLICA, { read }: FixedCodec, offset: number): (this: ObjectProxy) => unknown {
  return function () {
    const replica = this[key];
    return read(replica.view, replica.offset + offset);
  };
}

function heldGetter(slot: StoredSlot): (this: ObjectProxy) => unknown {
  return function () {
    return readSlot(this[REPLICA], slot);
  };
}

function callTo(callable: Callable): (this: ObjectProxy, ...args: unknown[]) => Promise<unknown> {
  const count = 'args' in callable.member ? callable.member.args.length : 1;
  return function (...args) {
    const replica = this[REPLICA];
    return replica.origin.call(replica, callable, args, args[count] as CallOptions | undefined);
  };
}

function listenTo(
  kind: MemberListener['kind'],
  index: number,
): (this: ObjectProxy, run: MemberListener['run']) => Cancel {
  return function (run) {
    checkListener(run);
    const scope = this[SCOPE];
    if (scope.closed) return () => {};
    return (this[REPLICA].listeners ??= new Listeners()).add({ scope, kind, index, run });
  };
}

/** Refuses what is not a function now, when the mistake still has the user's line in its stack. */
export function checkListener(listener: unknown): void {
  if (typeof listener !== 'function')
    throw new SenError('invalid-value', `expected a listener, got ${typeof listener}`);
}
