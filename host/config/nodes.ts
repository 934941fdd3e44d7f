import type { SourceFile } from '../../compiler/text/diagnostics.js';

/** Where something was written: a span of a file, or a path such as `build[0].name` in an object. */
export type Place =
  | { readonly file: SourceFile; readonly offset: number; readonly length: number }
  | { readonly file?: undefined; readonly path: string };

interface Placed {
  readonly place: Place;
  /** Set once the node turns out to be a secret, which may be at an alias far from its anchor. */
  secret?: boolean;
}

/** A single value. `text` is how it was written, without quotes. */
export interface ScalarNode extends Placed {
  readonly kind: 'scalar';
  readonly value: null | boolean | number | bigint | string;
  readonly text: string;
}

/** A YAML sequence. */
export interface ListNode extends Placed {
  readonly kind: 'list';
  readonly items: readonly ConfigNode[];
}

/** A value of a map, with the place of its key. */
export interface Entry {
  readonly key: Place;
  readonly node: ConfigNode;
  /** Whether the value has an anchor, and so may be there only to be referred to. */
  readonly anchored?: boolean;
}

/** A YAML mapping. */
export interface MapNode extends Placed {
  readonly kind: 'map';
  readonly entries: ReadonlyMap<string, Entry>;
}

/** A part of a configuration that knows where it was written. */
export type ConfigNode = ScalarNode | ListNode | MapNode;

/** Whether there is no value, or only `null`. */
export function isNothing(node: ConfigNode | undefined): boolean {
  return node === undefined || (node.kind === 'scalar' && node.value === null);
}

/** The value of a map's key. */
export function childOf(node: ConfigNode, key: string): ConfigNode | undefined {
  return node.kind === 'map' ? node.entries.get(key)?.node : undefined;
}

/** The items of a list. A single value stands for a list of one, and nothing for an empty one. */
export function itemsOf(node: ConfigNode | undefined): readonly ConfigNode[] {
  if (!node || isNothing(node)) return [];
  return node.kind === 'list' ? node.items : [node];
}

/** The text of a scalar that is not `null`. */
export function textOf(node: ConfigNode | undefined): string | undefined {
  return node?.kind === 'scalar' && node.value !== null ? node.text : undefined;
}

/** A map with only the keys that pass. */
export function filterKeys(map: MapNode, keep: (key: string) => boolean): MapNode {
  return { ...map, entries: new Map([...map.entries].filter(([key]) => keep(key))) };
}

/** A node as JavaScript data. An integer is a `bigint` only if a `number` would round it. */
export function plainOf(node: ConfigNode): unknown {
  if (node.kind === 'list') return node.items.map(plainOf);
  if (node.kind === 'map') return Object.fromEntries([...node.entries].map(([key, { node }]) => [key, plainOf(node)]));
  const { value } = node;
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** What a node is, for the end of "expected ..., got ...". */
export function describe(node: ConfigNode): string {
  if (node.kind !== 'scalar') return `a ${node.kind}`;
  return node.value === null ? 'nothing' : JSON.stringify(node.text.slice(0, 60));
}
