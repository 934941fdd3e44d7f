import { unalias, type Property } from './descriptors.js';

/** Whether an object cannot be created without a value for this property. */
export function isRequired(property: Property): boolean {
  return property.access === 'static' && property.default === undefined && unalias(property.type).kind !== 'optional';
}
