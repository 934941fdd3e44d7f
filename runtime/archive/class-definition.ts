import { isClass, type ClassType, type Type } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { linkTypes } from '../types/link-types.js';
import { readSpecs } from '../types/read-specs.js';
import { toSpecs } from '../types/to-specs.js';

/** The JSON that defines a class in a recording, with all that it uses. */
export function classDefinition(type: ClassType): string {
  return JSON.stringify({ name: type.name, types: toSpecs([type]) });
}

/** Undoes `classDefinition`. */
export function readClassDefinition(definition: string): { type: ClassType; types: Map<string, Type> } {
  const json = JSON.parse(definition) as { name: string; types: unknown };
  const types = linkTypes(readSpecs(json.types));
  const type = types.get(json.name);
  if (!type || !isClass(type)) throw new SenError('invalid-type', 'a definition does not hold its class');
  return { type, types };
}
