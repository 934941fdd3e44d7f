import { converterInto, isUnchanged } from '../types/convert.js';
import type { ClassType, Method, Named, Property } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import type { FixedCodec } from '../types/fixed-codec.js';
import { freeze } from '../types/freeze.js';
import type { HeldValue } from '../types/layout.js';
import { memberNames } from '../types/member-names.js';
import { memoize } from '../types/memoize.js';
import { specialise } from '../types/specialise.js';
import { adaptCallable, argumentConverter, argumentsOf, type ConvertArguments } from './adapted-members.js';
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

/** The list that a proxy came from. */
export function scopeOf(object: SenObject): ListenerScope {
  return (object as ObjectProxy)[SCOPE];
}

/** The committed value of one property. */
export function readSlot(replica: Replica, { fixed, offset }: StoredSlot): unknown {
  return fixed ? fixed.read(replica.view, replica.offset + offset) : replica.held[offset]?.value;
}

/** The proxy class for objects of `actual`, whose reader knows them as `versions`. Of those, a later one wins. */
export function proxyClassOf(actual: RuntimeClass, versions: readonly ClassType[]): typeof ObjectProxy {
  return versions.reduce((base, version) => base.seenAs(version), plainProxiesOf(actual)).proxyClass;
}

/** A proxy class, and those that lay one more version's members over it. */
interface Proxies {
  readonly proxyClass: typeof ObjectProxy;
  readonly seenAs: (version: ClassType) => Proxies;
}

const plainProxiesOf = memoize((actual: RuntimeClass) => proxiesOf(actual, [actual.type]));

function proxiesOf(actual: RuntimeClass, versions: readonly ClassType[]): Proxies {
  const proxyClass = class extends ObjectProxy {};
  // Code that was written for an interface knows the members by the names that they have there.
  for (const version of versions) installProxyMembers(proxyClass.prototype, actual, version);
  const proxies: Proxies = {
    proxyClass,
    seenAs: memoize((version) => (version === versions.at(-1) ? proxies : proxiesOf(actual, [...versions, version]))),
  };
  return proxies;
}

// A member that is equal in both versions gets the same code as if there were only one.
function installProxyMembers(prototype: object, actual: RuntimeClass, seenAs: ClassType): void {
  const names = memberNames(seenAs);
  const { properties, methods, events } = actual.type;
  const call = (own: Method | Property, index: number): ReturnType<typeof callTo> =>
    callTo(adaptCallable(actual.type.name, actual.callables[index], own), argumentsOf(own).length);

  for (const [name, own, index] of matches(names.properties, seenAs.properties, properties)) {
    const isWritable = own.access === 'writable';
    defineGetter(prototype, name.get, getterOf(actual.slots[index], own), isWritable ? name.setNext : undefined);
    defineMethod(prototype, name.onChanged, listenTo('change', index));
    if (isWritable)
      defineMethod(prototype, name.setNext, call(own, index === ABSENT ? ABSENT : methods.length + index));
  }
  for (const [name, own, index] of matches(names.methods, seenAs.methods, methods)) {
    defineMethod(prototype, name.call, call(own, index));
  }
  for (const [name, own, index] of matches(names.events, seenAs.events, events)) {
    defineMethod(prototype, name.on, listenTo('event', index, argumentConverter(events[index]?.args ?? [], own.args)));
  }
}

const ABSENT = -1;

/** Gives each member of `seen` with its names, and with the index of the member of that STL name in `actual`. */
function matches<Names, Member extends Named>(
  names: readonly Names[],
  seen: readonly Member[],
  actual: readonly Named[],
): [Names, Member, number][] {
  const indexes = new Map(actual.map(({ name }, index) => [name, index]));
  return seen.map((member, at) => [names[at] as Names, member, indexes.get(member.name) ?? ABSENT]);
}

function getterOf(slot: StoredSlot | undefined, own: Property): (this: ObjectProxy) => unknown {
  if (slot && isUnchanged(slot.property.type, own.type))
    return slot.fixed ? specialise(fixedGetter, REPLICA, slot.fixed, slot.offset) : heldGetter(slot);
  const convert = converterInto(slot?.property.type, own);
  if (!slot || slot.fixed) {
    return function () {
      return convert(slot && readSlot(this[REPLICA], slot), false);
    };
  }
  const converted = memoize((held: HeldValue) => freeze(convert(held.value, false)));
  return function () {
    return converted(this[REPLICA].held[slot.offset] as HeldValue);
  };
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

function callTo(callable: Callable, count: number): (this: ObjectProxy, ...args: unknown[]) => Promise<unknown> {
  return function (...args) {
    const replica = this[REPLICA];
    return replica.origin.call(replica, callable, args, args[count] as CallOptions | undefined);
  };
}

function listenTo(
  kind: MemberListener['kind'],
  index: number,
  convert?: ConvertArguments,
): (this: ObjectProxy, run: MemberListener['run']) => Cancel {
  return function (listener) {
    checkListener(listener);
    const scope = this[SCOPE];
    if (scope.closed || index === ABSENT) return () => {};
    const run = convert ? (...args: unknown[]) => listener(...convert(args, false)) : listener;
    return (this[REPLICA].listeners ??= new Listeners()).add({ scope, kind, index, run });
  };
}

/** Refuses what is not a function now, when the mistake still has the user's line in its stack. */
export function checkListener(listener: unknown): void {
  if (typeof listener !== 'function')
    throw new SenError('invalid-value', `expected a listener, got ${typeof listener}`);
}
