import { isClass, type Type } from './descriptors.js';
import { SenError } from './errors.js';
import { MAX_TYPE_CHAIN } from './limits.js';
import { printable } from './printable.js';

/** For each checked type, a bound on the longest chain that starts at it and meets no type twice. */
const chains = new WeakMap<Type, number>();

/**
 * Refuses a type that leads through so many others that a recursive walk could run out of stack. Types that contain
 * each other all count, as a walk may take them in any order; Tarjan's algorithm finds those groups.
 */
export function checkDepth(root: Type): void {
  const open: Type[] = [];
  const places = new Map<Type, number>();

  function check(length: number): void {
    if (length <= MAX_TYPE_CHAIN) return;
    const problem = `leads through more than ${MAX_TYPE_CHAIN} types, one inside the other`;
    throw new SenError('invalid-type', `${printable(root.name)} ${problem}`);
  }

  // `back` is the first open type that this one leads to, and `below` the longest chain outside its group.
  function visit(type: Type, depth: number): { back: number; below: number } {
    const [chain, known] = [chains.get(type), places.get(type)];
    if (chain !== undefined) return { back: Infinity, below: chain };
    if (known !== undefined) return { back: known, below: 0 };
    check(depth);
    const place = open.push(type) - 1;
    places.set(type, place);
    let [back, below] = [place, 0];
    for (const used of usedBy(type)) {
      const found = visit(used, depth + 1);
      back = Math.min(back, found.back);
      below = Math.max(below, found.below);
    }
    if (back < place) return { back, below };
    const group = open.splice(place);
    const length = group.length + below;
    check(length);
    for (const member of group) chains.set(member, length);
    return { back: Infinity, below: length };
  }

  visit(root, 1);
}

function usedBy(type: Type): Type[] {
  if (isClass(type)) {
    const fields = [...type.properties, ...[...type.methods, ...type.events].flatMap(({ args }) => args)];
    const results = type.methods.flatMap(({ returns }) => returns ?? []);
    return [...(type.parent ? [type.parent] : []), ...type.interfaces, ...results, ...fields.map(({ type }) => type)];
  }
  if (type.kind === 'struct') return [...(type.parent ? [type.parent] : []), ...type.fields.map(({ type }) => type)];
  if (type.kind === 'variant') return type.alternatives.map(({ type }) => type);
  if (type.kind === 'alias') return [type.target];
  return 'element' in type ? [type.element] : [];
}
