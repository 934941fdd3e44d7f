import type { Catalog, Item } from './catalog.js';
import { searchFor } from './format.js';

/** A session or a bus. */
export interface Branch {
  readonly kind: 'session' | 'bus';
  /** A bus has its session before its name here. */
  readonly key: string;
  readonly name: string;
  readonly count: number;
  readonly isOpen: boolean;
}

/** A line of the tree. */
export type TreeRow = Branch | Item;

/** Up to this many objects, buses are open until the user closes them. */
const SMALL_TREE = 80;

/** The lines of the tree, with the simulation's sessions first. A search opens all that has a match. */
export function treeRows({ buses }: Catalog, unfolded: ReadonlyMap<string, boolean>, search: string): TreeRow[] {
  const matches = searchFor(search);
  const lists = [...buses.values()].sort(
    (a, b) => Number(a.bus.bus.startsWith('local.')) - Number(b.bus.bus.startsWith('local.')),
  );
  const isSmall = lists.reduce((sum, { size }) => sum + size, 0) <= SMALL_TREE;
  const sessions = new Map<string, { key: string; items: readonly Item[] }[]>();
  for (const { bus, items: all } of lists) {
    const items = matches ? all.filter(({ name, type }) => matches(`${bus.shown}.${name} ${type.name}`)) : all;
    const session = bus.shown.slice(0, bus.shown.indexOf('.'));
    if (matches && items.length === 0) continue;
    sessions.set(session, [...(sessions.get(session) ?? []), { key: bus.shown, items }]);
  }
  const isOpen = (key: string, usually: boolean): boolean => matches !== undefined || (unfolded.get(key) ?? usually);
  return [...sessions].flatMap(([session, found]): TreeRow[] => {
    const count = found.reduce((sum, { items }) => sum + items.length, 0);
    const head: Branch = { kind: 'session', key: session, name: session, count, isOpen: isOpen(session, true) };
    const below = found.flatMap(({ key, items }): TreeRow[] => {
      const name = key.slice(session.length + 1);
      const bus: Branch = { kind: 'bus', key, name, count: items.length, isOpen: isOpen(key, isSmall) };
      return [bus, ...(bus.isOpen ? items : [])];
    });
    return [head, ...(head.isOpen ? below : [])];
  });
}
