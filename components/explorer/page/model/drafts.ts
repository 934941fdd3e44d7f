import { fieldDefault } from '../../../../runtime/types/default-value.js';
import { unalias, type Field, type ValueType } from '../../../../runtime/types/descriptors.js';
import { formatDuration } from '../../../../runtime/types/time-text.js';
import { fieldOf, toJson } from '../../../../runtime/types/to-json.js';
import type { Choice } from './paths.js';

/** A value as an editor holds it: in the JSON form, but with a duration as people write it. */
export function draftOf(named: ValueType, value: unknown): unknown {
  const type = unalias(named);
  if (value === null || value === undefined) return null;
  switch (type.kind) {
    case 'optional':
      return draftOf(type.element, value);
    case 'sequence':
    case 'array':
      return Array.from(value as ArrayLike<unknown>, (item) => draftOf(type.element, item));
    case 'struct':
      return Object.fromEntries(type.fields.map(({ name, type }) => [name, draftOf(type, fieldOf(value, name))]));
    case 'variant': {
      const chosen = value as Choice;
      const alternative = type.alternatives.find(({ name }) => name === chosen.type) as Field;
      return { type: chosen.type, value: draftOf(alternative.type, chosen.value) };
    }
    default:
      return type.name === 'Duration' ? formatDuration(value as bigint) : toJson(type, value);
  }
}

/** The draft of a field's default. */
export function freshDraft(field: Field): unknown {
  return draftOf(field.type, fieldDefault(field));
}
