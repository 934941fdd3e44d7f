import { findAncestor, isClass, type Type, type ValueType } from '../runtime/types/descriptors.js';
import { differencesOf, kindOf } from '../runtime/types/differences.js';
import { linkTypes } from '../runtime/types/link-types.js';
import type { TypeSpec } from '../runtime/types/specs.js';
import { sameStructure } from '../runtime/types/to-specs.js';

/** A change that loses data or breaks a call while processes of both versions run together. */
export interface BreakingChange {
  /** The type, and the member or part within it: `demo.Plane.position.x`. */
  readonly place: string;
  readonly message: string;
}

type Types = ReadonlyMap<string, Type>;

/**
 * Compares two versions of a model in both directions. Each change is listed once, at the type that declares it.
 * `isOwn` tells the model's types from imported ones, which are not removed by no longer being imported.
 */
export function breakingChanges(
  oldSpecs: readonly TypeSpec[],
  newSpecs: readonly TypeSpec[],
  isOwn: (name: string) => boolean,
): BreakingChange[] {
  const [before, after] = [linkTypes(oldSpecs), linkTypes(newSpecs)];
  return [...before.values()].flatMap((old) => {
    const current = after.get(old.name);
    // A value type is known by its structure, so its name may go. Queries name a class.
    if (!current)
      return isClass(old) && isOwn(old.name)
        ? [{ place: old.name, message: 'removed, so old queries find nothing' }]
        : [];
    const inherited = new Set(
      basesOf(old)
        .flatMap((base) => {
          const currentBase = basesOf(current).find(({ name }) => name === base.name);
          return currentBase ? changesOf(base, currentBase, before, after) : [];
        })
        .map((change) => change.join()),
    );
    return changesOf(old, current, before, after)
      .filter((change) => !inherited.has(change.join()))
      .map(([path, message]) => ({ place: old.name + path, message }));
  });
}

function changesOf(old: Type, current: Type, before: Types, after: Types): [path: string, message: string][] {
  if (sameStructure(old, current)) return [];
  if (isClass(old) !== isClass(current)) return [['', `was ${kindOf(old)} and is ${kindOf(current)}`]];
  const isListedApart = (from: ValueType, to: ValueType): boolean =>
    from.name === to.name && before.has(from.name) && after.has(from.name);
  const oneWay = (published: Type, read: Type, newSide: 'publisher' | 'reader'): [string, string][] => {
    const age = (side: string): string => (side === newSide ? 'new' : 'old');
    return (
      differencesOf(published, read, isListedApart)
        // What only the new version has is an addition. What it ignores, the other direction finds missing.
        .filter(({ kind, lackedBy }) => kind !== 'ignored' && (lackedBy ?? newSide) === newSide)
        .map(({ path, message }) => [
          path,
          message.replace(/\bthe (publisher|reader)\b/g, (_, side: string) => `the ${age(side)} ${side}`),
        ])
    );
  };
  const lostBases = basesOf(old).filter(({ name }) => isClass(current) && !findAncestor(current, name));
  return [
    ...lostBases.map(({ name }): [string, string] => ['', `is no longer a ${name}, so queries for that miss it`]),
    ...oneWay(current, old, 'publisher'),
    ...oneWay(old, current, 'reader'),
  ];
}

function basesOf(type: Type): Type[] {
  if (isClass(type)) return [type.parent ?? [], type.interfaces].flat();
  return type.kind === 'struct' && type.parent ? [type.parent] : [];
}
