import type { LocalObject } from '../object/local-object.js';
import type { ClassType } from '../types/descriptors.js';
import { memoize } from '../types/memoize.js';
import type { ObjectConstructor } from './plan.js';

/** The versions that a component has imported of its classes and of their ancestors, by their STL names. */
export const importedClasses = memoize((classes: ReadonlyMap<string, ObjectConstructor>) => {
  const family = new Set([...classes.values()].map((create) => (create as unknown as typeof LocalObject).$class.type));
  for (const { parent, interfaces } of family) for (const base of [parent ?? [], interfaces].flat()) family.add(base);
  return new Map<string, ClassType>([...family].map((type) => [type.name, type]));
});
