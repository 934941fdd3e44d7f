import type { TypeSpec } from '../../runtime/types/specs.js';

const LISTS = new Set(['fields', 'enumerators', 'alternatives', 'properties', 'methods', 'events']);

/**
 * An expression for these specs, with a line for each member. It is JSON in a string, because compilers and loaders
 * pass over a string at once, where an object literal of this size would take them seconds.
 */
export function specsText(specs: readonly TypeSpec[]): string {
  const json = specs.map(specText).join(',\n').replaceAll('`', '\\u0060').replaceAll('${', '\\u0024{');
  return `JSON.parse(String.raw\`[\n${json}\n]\`)`;
}

function specText(spec: TypeSpec): string {
  const entries = Object.entries(spec).filter(([, value]) => value !== undefined);
  const scalars = entries.filter(([key]) => !LISTS.has(key)).map(([key, value]) => `"${key}":${JSON.stringify(value)}`);
  const lists = entries
    .filter(([key]) => LISTS.has(key))
    .map(
      ([key, list]: [string, object[]]) =>
        `"${key}":[${list.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}]`,
    );
  return `  {${[...scalars, ...lists].join(',')}}`;
}
