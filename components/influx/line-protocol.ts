import { unalias, type PrimitiveName, type ValueType } from '../../runtime/types/descriptors.js';
import { fieldOf, shortestF32 } from '../../runtime/types/to-json.js';

const GREATEST_INTEGER = 2n ** 63n - 1n;

/** One line. The protocol wants a field in each, so a line that has none gets `empty`. */
export function lineOf(
  measurement: string,
  tags: Readonly<Record<string, string>>,
  fields: readonly string[],
  time: bigint,
): string {
  const tagText = Object.entries(tags).map(([key, value]) => `,${key}=${escapeName(value, /[, =]/g)}`);
  return `${escapeName(measurement, /[, ]/g)}${tagText.join('')} ${fields.join(',') || 'empty=true'} ${time}\n`;
}

/** Adds a `key=value` for each leaf of a value. An empty optional and a number that is not finite have none. */
export function addFields(fields: string[], key: string, named: ValueType, value: unknown): void {
  const add = (leaf: string, text: string | undefined): void => {
    // InfluxDB keeps `time` for itself.
    if (text !== undefined) fields.push(`${leaf === 'time' ? 'time_' : escapeName(leaf, /[, =]/g)}=${text}`);
  };
  const type = unalias(named);
  switch (type.kind) {
    case 'primitive':
      return add(key, scalarText(type.name, value));
    case 'quantity':
      return add(key, scalarText(type.storage, value));
    case 'enum':
      add(key, quoted(value as string));
      return add(`${key}.key`, scalarText(type.storage, type.enumerators.find(({ name }) => name === value)?.key));
    case 'optional':
      return value === null ? undefined : addFields(fields, key, type.element, value);
    case 'sequence':
    case 'array':
      return (value as unknown[]).forEach((item, at) => addFields(fields, `${key}[${at}]`, type.element, item));
    case 'struct':
      for (const { name, type: inner } of type.fields) {
        addFields(fields, `${key}.${name}`, inner, fieldOf(value as object, name));
      }
      return;
    case 'variant': {
      const chosen = value as { type: string; value: unknown };
      const alternative = type.alternatives.find(({ name }) => name === chosen.type);
      add(`${key}.type`, quoted(chosen.type));
      if (alternative) addFields(fields, `${key}.value`, alternative.type, chosen.value);
    }
  }
}

function scalarText(storage: PrimitiveName, value: unknown): string | undefined {
  if (storage === 'string') return quoted(value as string);
  if (storage === 'bool') return String(value);
  if (storage === 'f32' || storage === 'f64') {
    if (!Number.isFinite(value)) return undefined;
    return String(storage === 'f32' ? shortestF32(value as number) : value);
  }
  // InfluxDB 1 has no unsigned fields.
  return `${(value as bigint) > GREATEST_INTEGER ? GREATEST_INTEGER : (value as bigint)}i`;
}

// Listeners split their input at line breaks, also inside quotes.
function quoted(text: string): string {
  return `"${withoutBreaks(text).replace(/["\\]/g, '\\$&')}"`;
}

// A name has no way to escape a backslash, so one that would escape what follows becomes a slash.
function escapeName(name: string, special: RegExp): string {
  return withoutBreaks(name)
    .replace(/\\(?=[, =]|$)/g, '/')
    .replace(special, '\\$&');
}

function withoutBreaks(text: string): string {
  return text.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
}
