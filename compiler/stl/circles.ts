import { shortName } from '../../runtime/types/descriptors.js';
import { MAX_NESTING } from '../../runtime/types/limits.js';
import type { TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { UNKNOWN } from './scope.js';

type Specs = Map<string, TypeSpec>;
type Refuse = (spec: TypeSpec, message: string) => void;

/** Refuses the types that have no end or are nested too deeply, and empties them so that the rest can be linked. */
export function breakCircles(specs: Specs, refuse: Refuse): void {
  walk(specs, basesOf, (circle) => `is derived from itself: ${circle}`, refuse);
  walk(specs, partsOf, (circle) => `contains itself: ${circle}. Put a sequence or an optional between.`, refuse);
  walk(specs, wrappedBy, (circle) => `is an optional of itself: ${circle}`, refuse);
  for (const spec of endlessVariants(specs)) {
    refuse(spec, `"${shortName(spec.name)}" can have no value, because none of its alternatives ever ends`);
    specs.set(spec.name, emptied(spec));
  }
}

function walk(specs: Specs, next: (spec: TypeSpec) => string[], say: (circle: string) => string, refuse: Refuse): void {
  const depths = new Map<string, number>();
  const path: string[] = [];
  const tooDeep = `is nested deeper than the limit of ${MAX_NESTING} levels`;

  function cut(name: string, problem: string): number {
    refuse(specs.get(name)!, `"${shortName(name)}" ${problem}`);
    specs.set(name, emptied(specs.get(name)!));
    depths.set(name, 0);
    return 0;
  }

  function visit(name: string): number {
    const spec = specs.get(name);
    if (!spec || depths.has(name)) return depths.get(name) ?? 0;
    if (path.includes(name))
      return cut(name, say([...path.slice(path.indexOf(name)), name].map(shortName).join(' -> ')));
    if (path.length >= MAX_NESTING) return cut(name, tooDeep);
    path.push(name);
    const depth = 1 + next(spec).reduce((deepest, other) => Math.max(deepest, visit(other)), 0);
    path.pop();
    if (depths.has(name)) return 0;
    if (depth > MAX_NESTING) return cut(name, tooDeep);
    depths.set(name, depth);
    return depth;
  }

  for (const name of specs.keys()) visit(name);
}

function emptied({ kind, name }: TypeSpec): TypeSpec {
  if (kind === 'class' || kind === 'interface') return { kind, name };
  return kind === 'struct' ? { kind, name, fields: [] } : { kind: 'alias', name, target: UNKNOWN };
}

function basesOf(spec: TypeSpec): string[] {
  if (spec.kind === 'alias') return typeof spec.target === 'string' ? [spec.target] : [];
  return [
    ...('parent' in spec && spec.parent ? [spec.parent] : []),
    ...(('interfaces' in spec && spec.interfaces) || []),
  ];
}

// The types that every value of this one holds.
function partsOf(spec: TypeSpec): string[] {
  if (spec.kind === 'struct') return [...basesOf(spec), ...spec.fields.flatMap(({ type }) => through('array', type))];
  return inside('array', spec);
}

function wrappedBy(spec: TypeSpec): string[] {
  return inside('optional', spec);
}

function inside(kind: 'array' | 'optional', spec: TypeSpec): string[] {
  if (spec.kind === 'alias') return through(kind, spec.target);
  return spec.kind === kind ? through(kind, spec.element) : [];
}

function through(kind: 'array' | 'optional', type: TypeRef): string[] {
  return typeof type === 'string' ? [type] : type.kind === kind ? through(kind, type.element) : [];
}

// A variant ends if one alternative does, and any other type if all its parts do.
function endlessVariants(specs: Specs): TypeSpec[] {
  const endless = new Set(specs.keys());
  const ends = (name: string) => !endless.has(name);
  for (let before = Infinity; endless.size < before;) {
    before = endless.size;
    for (const name of endless) {
      const spec = specs.get(name)!;
      const options =
        spec.kind === 'variant' ? spec.alternatives.map(({ type }) => through('array', type)) : [partsOf(spec)];
      if (options.some((parts) => parts.every(ends))) endless.delete(name);
    }
  }
  return [...endless].map((name) => specs.get(name)!).filter(({ kind }) => kind === 'variant');
}
