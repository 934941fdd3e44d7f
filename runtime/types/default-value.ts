import type { Field, ValueType } from './descriptors.js';
import { fromJson } from './from-json.js';

/** A fresh default of a type: zero or the nearest in range, empty, or the first enumerator or alternative. */
export function defaultValue(type: ValueType): unknown {
  return fromJson(type, undefined, { place: `the default of ${type.name}`, fillDefaults: true });
}

/** A fresh default of a field or a property: the one that it declares, or else its type's. */
export function fieldDefault(field: Field): unknown {
  return fromJson(field.type, field.default, { place: `the default of ${field.name}`, fillDefaults: true });
}
