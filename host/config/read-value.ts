import {
  shortName,
  unalias,
  type Field,
  type StructType,
  type ValueType,
  type VariantType,
} from '../../runtime/types/descriptors.js';
import { formatPath, fromJson } from '../../runtime/types/from-json.js';
import { MAX_NESTING } from '../../runtime/types/limits.js';
import { childOf, isNothing, itemsOf, plainOf, textOf, type ConfigNode, type MapNode, type Place } from './nodes.js';
import type { Problems } from './problems.js';

/** Checks a node against an STL type, and gives its TypeScript value. `name` begins each message. */
export function readValue(
  node: ConfigNode,
  type: ValueType,
  name: string,
  problems: Problems,
  ignored: readonly string[] = [],
): unknown {
  return fromJson(type, inputOf(node, type, ignored), {
    fillDefaults: true,
    report({ path, message, severity, atKey }) {
      const place = placeOf(node, path, atKey ?? false);
      const subject = formatPath(name, atKey ? path.slice(0, -1) : path);
      const text = subject && place.file ? `${subject}: ${message}` : message;
      if (severity === 'error') problems.error(place, text);
      else problems.warn(place, text);
    },
  });
}

/** The JSON form of a node. What YAML means depends on the type: `1.10` is a number or text, `a` is a list of one. */
function inputOf(node: ConfigNode, declared: ValueType, ignored: readonly string[], depth = 0): unknown {
  // A type that is its own element would take the same node for ever.
  if (depth > MAX_NESTING) return plainOf(node);
  const type = unalias(declared);
  switch (type.kind) {
    case 'optional':
      return isNothing(node) ? null : inputOf(node, type.element, ignored, depth + 1);
    case 'sequence':
    case 'array':
      if (node.kind === 'list') return node.items.map((item) => inputOf(item, type.element, ignored));
      return isNothing(node) ? null : [inputOf(node, type.element, ignored, depth + 1)];
    case 'struct':
      return node.kind === 'map' ? structInput(node, type, ignored) : plainOf(node);
    case 'variant': {
      const [alternative, value] = [alternativeOf(node, type), childOf(node, 'value')];
      if (!alternative || !value) return plainOf(node);
      return { ...(plainOf(node) as object), value: inputOf(value, alternative.type, ignored) };
    }
    default: {
      if (node.kind !== 'scalar') return plainOf(node);
      const isText = type.name === 'string' || (type.kind === 'enum' && typeof node.value === 'boolean');
      return isText && (node.value !== null || node.text === '') ? node.text : plainOf(node);
    }
  }
}

function structInput(map: MapNode, type: StructType, ignored: readonly string[]): unknown {
  const entries = [...map.entries].flatMap(([key, { node }]): [string, unknown][] => {
    const field = type.fields.find(({ name }) => name === key);
    if (field) return [[key, inputOf(node, field.type, ignored)]];
    return ignored.includes(key) ? [] : [[key, plainOf(node)]];
  });
  return Object.fromEntries(entries);
}

function alternativeOf(node: ConfigNode, { alternatives }: VariantType): Field | undefined {
  const tag = textOf(childOf(node, 'type'));
  return alternatives.find(({ name, type }, index) =>
    [name, type.name, shortName(type.name), String(index)].includes(tag ?? ''),
  );
}

/** The place of the deepest node on a path that was written. */
function placeOf(root: ConfigNode, path: readonly (string | number)[], atKey: boolean): Place {
  let node = root;
  for (const [depth, step] of path.entries()) {
    const entry = node.kind === 'map' && typeof step === 'string' ? node.entries.get(step) : undefined;
    if (entry && atKey && depth === path.length - 1) return entry.key;
    const child = typeof step === 'number' ? itemsOf(node)[step] : entry?.node;
    if (!child) break;
    node = child;
  }
  return node.place;
}
