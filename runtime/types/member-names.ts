import type { ClassType } from './descriptors.js';
import { memoize } from './memoize.js';

/** The TypeScript names of a class's members, in the order of its properties, methods and events. */
export interface MemberNames {
  readonly properties: readonly Readonly<Record<'get' | 'next' | 'setNext' | 'onChanged' | 'accept', string>>[];
  readonly methods: readonly Readonly<Record<'call' | 'impl', string>>[];
  readonly events: readonly Readonly<Record<'on' | 'emit', string>>[];
}

// Written out, not read from Object.prototype: generated code must not depend on the engine that made it.
const RESERVED = (
  'name localName id className lastCommitTime registered update unregistered then constructor ' +
  'toString toLocaleString toJSON valueOf hasOwnProperty isPrototypeOf propertyIsEnumerable ' +
  '__proto__ __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__'
).split(' ');

const NONE: MemberNames = { properties: [], methods: [], events: [] };

/**
 * Names the members of a class's proxy and base class. Where names clash, the base class's own win, then the
 * parent's (so that code written for the parent works on), then the STL's, then derived ones. The loser gets a `$`.
 */
export const memberNames: (type: ClassType) => MemberNames = memoize((type) => {
  const inherited = type.parent ? memberNames(type.parent) : NONE;
  const onProxy = new Set([
    ...RESERVED,
    ...inherited.properties.flatMap((names) => [names.get, names.setNext, names.onChanged]),
    ...inherited.methods.map((names) => names.call),
    ...inherited.events.map((names) => names.on),
  ]);
  const onBase = new Set([
    ...RESERVED,
    ...inherited.properties.flatMap((names) => [names.get, names.next, names.setNext, names.accept]),
    ...inherited.methods.map((names) => names.impl),
    ...inherited.events.map((names) => names.emit),
  ]);

  const properties = type.properties
    .slice(inherited.properties.length)
    .map((property) => ({ ...property, get: claim(property.name, onProxy, onBase) }));
  const methods = type.methods
    .slice(inherited.methods.length)
    .map(({ name }) => ({ name, call: claim(name, onProxy) }));

  const ownProperties = properties.map(({ name, get, access }) => {
    const settable = access === 'static' ? [] : [onBase];
    const writable = access === 'writable';
    return {
      get,
      next: claim(`next${upperFirst(name)}`, ...settable),
      setNext: claim(`setNext${upperFirst(name)}`, ...settable, ...(writable ? [onProxy] : [])),
      onChanged: claim(`on${upperFirst(name)}Changed`, onProxy),
      accept: claim(`accept${upperFirst(name)}`, ...(writable ? [onBase] : [])),
    };
  });
  const ownMethods = methods.map(({ name, call }) => ({ call, impl: claim(`${name}Impl`, onBase) }));
  const ownEvents = type.events.slice(inherited.events.length).map(({ name }) => ({
    on: claim(`on${upperFirst(name)}`, onProxy),
    emit: claim(`emit${upperFirst(name)}`, onBase),
  }));
  return {
    properties: [...inherited.properties, ...ownProperties],
    methods: [...inherited.methods, ...ownMethods],
    events: [...inherited.events, ...ownEvents],
  };
});

/** `value` as it stands in `setNextValue`. */
export function upperFirst(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

function claim(wanted: string, ...scopes: Set<string>[]): string {
  let name = wanted;
  while (scopes.some((scope) => scope.has(name))) name += '$';
  for (const scope of scopes) scope.add(name);
  return name;
}
