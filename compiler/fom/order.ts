import { basename } from 'node:path';
import { dataTypeOf, grouped, type DeclaredClass, type Module } from './module.js';
import { isStandardName } from './standard-types.js';
import { valueOf, type Element } from './xml.js';

/**
 * Sorts modules so that each follows those that it builds on, and otherwise by name. What they use decides that:
 * the dependencies that a module declares are free text.
 */
export function inDependencyOrder(modules: readonly Module[]): Module[] {
  const offers = modules.flatMap((module) => definedBy(module).map((name) => ({ name, module })));
  const definers = grouped(offers, ({ name }) => name);
  const needs = new Map(
    modules.map((module) => {
      const own = new Set(definedBy(module));
      const found = usedBy(module).flatMap((name) => {
        const candidates = own.has(name) ? [] : (definers.get(name) ?? []).map((offer) => offer.module);
        const near = candidates.filter((candidate) => candidate.package === module.package);
        return near.length > 0 ? near : candidates;
      });
      return [module, [...new Set(found)]];
    }),
  );
  const packages = grouped(modules, (module) => module.package);
  const packagesNeededBy = (name: string) =>
    packages.get(name)!.flatMap((module) => needs.get(module)!.map((needed) => needed.package));
  const keyed = modules.map((module) => ({
    module,
    packageReach: reach(module.package, packagesNeededBy),
    reach: reach(module, (from) => needs.get(from)!),
    path: module.root.file.path,
  }));
  keyed.sort(
    (a, b) =>
      a.packageReach - b.packageReach ||
      compare(a.module.package, b.module.package) ||
      a.reach - b.reach ||
      compare(basename(a.path), basename(b.path)) ||
      compare(a.path, b.path),
  );
  return keyed.map(({ module }) => module);
}

/** Whether a module says anything about a class, or only repeats it as the parent of its own. */
export function isDefinition({ element, members }: DeclaredClass): boolean {
  return members.length > 0 || valueOf(element, 'semantics') !== '';
}

function definedBy(module: Module): string[] {
  return [...module.dataTypes.map(({ name }) => name), ...classesOf(module).filter(isDefinition).map(keyOf)];
}

function usedBy(module: Module): string[] {
  const holders = [
    ...module.dataTypes.flatMap(({ element }): Element[] => [element, ...element.children]),
    ...classesOf(module).flatMap(({ members }) => members),
  ];
  const types = holders.flatMap((element) => [dataTypeOf(element), dataTypeOf(element, 'representation')]);
  const parents = classesOf(module).filter(({ path }) => path.length > 0);
  return [...new Set([...types.filter((name) => !isStandardName(name)), ...parents.map(keyOf)])];
}

function classesOf({ objects, interactions }: Module): DeclaredClass[] {
  return [...objects, ...interactions];
}

function keyOf({ element, path }: DeclaredClass): string {
  return `<${element.tag}>${path.join('.')}`;
}

// What builds on something else reaches all that this reaches, and more.
function reach<T>(start: T, next: (from: T) => readonly T[]): number {
  const reached = new Set([start]);
  for (const item of reached) for (const other of next(item)) reached.add(other);
  return reached.size;
}

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
