import type { ClassType, Method, Property } from '../../runtime/types/descriptors.js';
import { upperFirst } from '../../runtime/types/member-names.js';
import { memoize } from '../../runtime/types/memoize.js';
import type { Interest } from './interest.js';

/** A method, or a property's getter or setter in the form of one. */
export interface Invocable extends Method {
  readonly getterOf?: Property;
  readonly setterOf?: Property;
}

/** All that `methods/NAME` can name. A method comes before a getter of its name. */
export const invocablesOf = memoize((type: ClassType): Invocable[] => [
  ...type.methods,
  ...type.properties.flatMap(accessorsOf),
]);

function accessorsOf(property: Property): Invocable[] {
  const { name, doc, type, access } = property;
  const getter = { name: `get${upperFirst(name)}`, doc, args: [], returns: type, getterOf: property };
  const setter = { name: `setNext${upperFirst(name)}`, doc, args: [property], setterOf: property };
  return access === 'writable' ? [getter, setter] : [getter];
}

/** The path of an object. */
export function pathOf(interest: Interest, object: string): string {
  return `/api/interests/${encodeURIComponent(interest.name)}/objects/${encodeURIComponent(object)}`;
}

/** The links of all members of the object at a path. */
export function linksOf(path: string, { methods, properties, events }: ClassType): object[] {
  const link = (rel: string, method: string, ...parts: string[]): object => ({
    rel,
    href: [path, ...parts.map(encodeURIComponent)].join('/'),
    method,
  });
  const invoking = ({ name, getterOf, setterOf }: Invocable): object[] => [
    link(getterOf ? 'getter' : setterOf ? 'setter' : 'method', 'post', 'methods', name, 'invoke'),
    link('def', 'get', 'methods', name),
  ];
  return [
    ...methods.flatMap(invoking),
    ...properties.flatMap((property) => [
      ...accessorsOf(property).flatMap(invoking),
      link('property', 'get', 'properties', property.name),
      link('property_subscribe', 'post', 'properties', property.name, 'subscribe'),
      link('property_unsubscribe', 'post', 'properties', property.name, 'unsubscribe'),
    ]),
    ...events.flatMap(({ name }) => [
      link('event', 'post', 'events', name, 'subscribe'),
      link('def', 'get', 'events', name),
    ]),
  ];
}
