import { MAX_NESTING } from '../../runtime/types/limits.js';
import type { ConfigNode, Entry } from './nodes.js';
import type { Problems } from './problems.js';

/** The nodes of a configuration that a program gave as data. */
export function nodeOfData(data: unknown, problems: Problems): ConfigNode {
  const enclosing = new Set<unknown>();

  function read(value: unknown, path: string): ConfigNode {
    const place = { path };
    const fail = (message: string): ConfigNode => {
      problems.error(place, message);
      return read(null, path);
    };
    if (value === null || value === undefined) return { kind: 'scalar', place, value: null, text: '' };
    if (value instanceof Date) return read(value.toJSON(), path);
    switch (typeof value) {
      case 'string':
      case 'number':
      case 'bigint':
      case 'boolean':
        return { kind: 'scalar', place, value, text: String(value) };
    }
    const isList = Array.isArray(value) || value instanceof Uint8Array;
    const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
    if (!isList && tag !== 'Object') return fail(`expected plain data, got a ${tag}`);
    if (enclosing.has(value)) return fail('the value contains itself');
    if (enclosing.size > MAX_NESTING) return fail(`the nesting is deeper than the limit of ${MAX_NESTING} levels`);
    enclosing.add(value);
    const node: ConfigNode = isList
      ? { kind: 'list', place, items: Array.from<unknown, ConfigNode>(value, (it, i) => read(it, `${path}[${i}]`)) }
      : { kind: 'map', place, entries: readEntries(value, path) };
    enclosing.delete(value);
    return node;
  }

  function readEntries(object: object, path: string): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    for (const [key, value] of Object.entries(object)) {
      if (value === undefined) continue;
      const node = read(value, path ? `${path}.${key}` : key);
      entries.set(key, { key: node.place, node });
    }
    return entries;
  }

  return read(data, '');
}
