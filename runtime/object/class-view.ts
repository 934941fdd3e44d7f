import { findAncestor, isClass, type ClassType, type Type } from '../types/descriptors.js';
import { differencesOf, kindOf } from '../types/differences.js';
import type { FindType } from '../types/link-types.js';
import { printable } from '../types/printable.js';
import { sameStructure, toSpecs } from '../types/to-specs.js';
import { proxyClassOf, type ObjectProxy } from './proxy.js';
import type { RuntimeClass } from './runtime-class.js';

/** The versions of types that a list's owner knows. A tool has neither, and sees each publisher's own. */
export interface KnownTypes {
  /** The generated class that the program knows the objects by. */
  readonly wanted?: ClassType | undefined;
  /** Finds the process's own version of a type. */
  readonly ownType?: FindType | undefined;
}

/** How a list shows the objects of one class. */
export interface ClassView {
  /** Absent if the objects are rejected. */
  readonly proxyClass: typeof ObjectProxy | undefined;
  /** What to tell the user, each to follow the name of an object. */
  readonly warnings: readonly string[];
}

const MOST_LINES = 50;

/** Decides how the objects of a publisher's class appear to a reader. */
export function viewOf(actual: RuntimeClass, { wanted, ownType }: KnownTypes): ClassView {
  const clash = ownType && clashOf(actual.type, ownType);
  if (clash) return { proxyClass: undefined, warnings: [`is left out, with all others of its class: ${clash}`] };
  const versions = wanted ? [wanted] : ownType ? ownVersionsOf(actual.type, ownType) : [];
  return {
    proxyClass: proxyClassOf(actual, versions),
    warnings: versions.flatMap((version) => warningAbout(actual.type, version)),
  };
}

function clashOf(actual: ClassType, ownType: FindType): string | undefined {
  if (ownType(actual.name) === actual) return undefined;
  for (const { name, kind } of toSpecs([actual])) {
    const own = ownType(name);
    const theirs = { name, kind } as Type;
    if (own && isClass(own) !== isClass(theirs))
      return printable(`${name} is ${kindOf(theirs)} for its publisher, and ${kindOf(own)} here`);
  }
  return undefined;
}

/** The process's differing versions of a class or else of its nearest ancestors, the nearest last. */
function ownVersionsOf(actual: ClassType, ownType: FindType): ClassType[] {
  const known: ClassType[] = [];
  const differing: ClassType[] = [];
  const family = new Set([actual]);
  for (const member of family) {
    const own = ownType(member.name);
    if (own && isClass(own) && !known.some((nearer) => findAncestor(nearer, member.name) === own)) {
      known.push(own);
      if (!sameStructure(own, member)) differing.unshift(own);
    }
    for (const ancestor of [member.parent ?? [], member.interfaces].flat()) family.add(ancestor);
  }
  return differing;
}

function warningAbout(actual: ClassType, own: ClassType): string[] {
  const lines =
    actual === own ? [] : differencesOf(actual, own).map(({ path, message }) => `${path.slice(1)}: ${message}`);
  if (lines.length > MOST_LINES) lines.splice(MOST_LINES, Infinity, `and ${lines.length - MOST_LINES} more`);
  return lines.length === 0 ? [] : [[`has another version of ${own.name}:`, ...lines].join('\n  ')];
}
