import { childOf, isNothing, itemsOf, textOf, type ConfigNode, type MapNode } from './nodes.js';

/** Lays `over` on `base`, key by key. */
export function mergeMaps(base: MapNode, over: MapNode): MapNode {
  const entries = new Map(base.entries);
  for (const [key, entry] of over.entries) {
    const below = entries.get(key);
    entries.set(key, below ? { ...entry, node: merge(below.node, entry.node) } : entry);
  }
  return { ...over, entries };
}

function merge(base: ConfigNode, over: ConfigNode): ConfigNode {
  if (over.kind === 'scalar' && over.value === null) return over.text === '' && base.kind !== 'scalar' ? base : over;
  if (base.kind === 'map' && over.kind === 'map') return isOtherAlternative(base, over) ? over : mergeMaps(base, over);
  if (isNothing(base) || (base.kind !== 'list' && over.kind !== 'list')) return over;
  return { kind: 'list', place: over.place, secret: over.secret, items: mergeItems(itemsOf(base), itemsOf(over)) };
}

// The fields of a Circle mean nothing to the Square that replaces it.
function isOtherAlternative(base: MapNode, over: MapNode): boolean {
  const [before, after] = [base, over].map((map) => {
    const isVariant = [...map.entries.keys()].every((key) => key === 'type' || key === 'value');
    return isVariant ? textOf(childOf(map, 'type'))?.split('.').at(-1) : undefined;
  });
  return before !== undefined && after !== undefined && before !== after;
}

// Each item of the base is merged into at most once, so a name that one file repeats stays repeated, and is reported.
function mergeItems(base: readonly ConfigNode[], over: readonly ConfigNode[]): ConfigNode[] {
  const items = [...base];
  const unmerged = new Map<string | undefined, number[]>();
  for (const [index, item] of base.entries()) {
    const name = textOf(childOf(item, 'name'));
    if (name !== undefined) unmerged.set(name, [...(unmerged.get(name) ?? []), index]);
  }
  for (const item of over) {
    const index = unmerged.get(textOf(childOf(item, 'name')))?.shift();
    if (index === undefined) items.push(item);
    else items[index] = merge(base[index] as ConfigNode, item);
  }
  return items;
}
