import { busNameProblem } from '../../runtime/query/bus-name.js';
import { messageOf } from '../../runtime/types/errors.js';
import { checkObjectName } from '../../runtime/object/object-name.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { childOf, describe, isNothing, itemsOf, textOf, type ConfigNode, type MapNode } from './nodes.js';
import type { Problems } from './problems.js';

/** The entries of a list of maps, such as `build` or `objects`. */
export function readMaps(parent: MapNode, key: string, problems: Problems): MapNode[] {
  return itemsOf(childOf(parent, key)).flatMap((item) => {
    if (item.kind === 'map') return [item];
    problems.error(item.place, `${key}: expected an entry such as { name: x }, got ${describe(item)}`);
    return [];
  });
}

/** The text of a key that must be there. `owner` is what the message calls the map. */
export function readRequired(map: MapNode, key: string, owner: string, problems: Problems): string | undefined {
  const node = childOf(map, key);
  const text = textOf(node);
  if (text) return text;
  if (node) problems.error(node.place, `${key}: expected a name, got ${describe(node)}`);
  else problems.error(firstKeyOf(map), `${owner} needs a ${key}`);
  return undefined;
}

/** Where to point at a map as a whole. */
export function firstKeyOf(map: MapNode): ConfigNode['place'] {
  const [first] = map.entries.values();
  return map.place.file && first ? first.key : map.place;
}

/** A bus's name, unless it is left out, empty or wrong. */
export function readBus(map: MapNode, key: string, problems: Problems): string | undefined {
  const node = childOf(map, key);
  const name = textOf(node);
  if (!node || isNothing(node) || name === '') return undefined;
  const problem = name === undefined ? `expected session.bus, got ${describe(node)}` : busNameProblem(name);
  if (problem) problems.errorIfFirst(node.place, `${key}: ${problem}`);
  return problem ? undefined : name;
}

/** Reports a name that an object cannot have. */
export function checkName(node: ConfigNode, problems: Problems): void {
  try {
    if (node.kind === 'scalar') checkObjectName(node.text);
  } catch (error) {
    problems.error(node.place, messageOf(error));
  }
}

/** Reports a number that has to be finite and above zero. */
export function checkPositive(map: MapNode, key: string, value: number, problems: Problems): void {
  const node = childOf(map, key);
  if (!node || (value > 0 && Number.isFinite(value))) return;
  problems.errorIfFirst(node.place, `${key}: expected a finite number above 0, got ${textOf(node)}`);
}

/** Warns of the keys that nothing reads. One whose value has an anchor is there to be referred to. */
export function warnOfUnknown(map: MapNode, known: readonly string[], what: string, problems: Problems): void {
  for (const [key, entry] of map.entries) {
    const hint = known.includes(key) ? '' : didYouMean(key, known);
    if (known.includes(key) || (entry.anchored && !hint)) continue;
    problems.warn(entry.key, `${what} ${JSON.stringify(key)}, so it is ignored.${hint}`);
  }
}
