import type { LocalObject } from '../object/local-object.js';
import type { ClassType } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { fromJson } from '../types/from-json.js';
import { didYouMean } from '../types/suggest.js';
import type { ObjectConstructor } from './plan.js';

/** Creates an object by its class's name, from values in the JSON form or TypeScript's. */
export function makeObject(
  classes: ReadonlyMap<string, ObjectConstructor>,
  className: string,
  name: string,
  values: Readonly<Record<string, unknown>>,
): LocalObject {
  const { create, type } = findClass(classes, className);
  const { properties } = type;
  const converted = Object.entries(values).map(([key, value]) => {
    const type = properties.find((property) => property.name === key)?.type;
    return [key, type && value !== undefined ? fromJson(type, value, { place: key, fillDefaults: true }) : value];
  });
  return new create(name, Object.fromEntries(converted) as Record<string, unknown>);
}

/** The class that `makeObject` creates for this name. */
export function findClass(
  classes: ReadonlyMap<string, ObjectConstructor>,
  className: string,
): { create: ObjectConstructor; type: ClassType } {
  const create = classes.get(className);
  if (create) return { create, type: (create as unknown as typeof LocalObject).$class.type };
  const hint = didYouMean(className, [...classes.keys()]);
  throw new SenError('not-found', `none of this component's imports has the class ${className}.${hint}`);
}
