import type { ClassEvent, ClassType, Field, Method, Named, Type, ValueType } from './descriptors.js';
import { memoize } from './memoize.js';
import type { ClassSpec, TypeRef, TypeSpec } from './specs.js';

/** The specs of these types and of all that they use: what `linkTypes` needs to make them again. */
export function toSpecs(types: Iterable<Type>, isWanted: (type: Type) => boolean = () => true): TypeSpec[] {
  const found = new Map<string, Type>();
  const nameOf = (type: Type): string => {
    if (type.kind !== 'primitive' && !found.has(type.name) && isWanted(type)) found.set(type.name, type);
    return type.name;
  };
  for (const type of types) {
    if (type.name.includes('<')) refOf(type as ValueType, nameOf);
    else nameOf(type);
  }
  const specs: TypeSpec[] = [];
  for (const type of found.values()) specs.push(specOf(type, nameOf)); // Also visits what each spec adds.
  return specs;
}

/** Whether two types are equal in all but their documentation. */
export function sameStructure(a: Type, b: Type): boolean {
  return a === b || structureOf(a) === structureOf(b);
}

/** A text that is the same for equal types, and different for all others. */
export const structureOf = memoize((type: Type): string =>
  JSON.stringify([type.name, toSpecs([type])], (key, value: unknown) => {
    // A default is the user's data, in which everything counts.
    if (key === 'default') return JSON.stringify(value, (_, part: unknown) => withSortedKeys(part));
    if (key === 'doc' || value === false || (Array.isArray(value) && value.length === 0)) return undefined;
    return withSortedKeys(value);
  }),
);

function withSortedKeys(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

type NameOf = (type: Type) => string;

function refOf(type: ValueType, nameOf: NameOf): TypeRef {
  if (!('element' in type) || !type.name.includes('<')) return nameOf(type);
  const element = refOf(type.element, nameOf);
  if (type.kind === 'array') return { kind: 'array', element, length: type.length };
  if (type.kind === 'sequence' && type.max !== undefined) return { kind: 'sequence', element, max: type.max };
  return { kind: type.kind, element };
}

function fieldSpec<F extends Field>(field: F, nameOf: NameOf): Omit<F, 'type'> & Field<TypeRef> {
  return { ...field, type: refOf(field.type, nameOf) };
}

function specOf(type: Type, nameOf: NameOf): TypeSpec {
  switch (type.kind) {
    case 'primitive':
      throw new TypeError('A built-in type has no spec.');
    case 'enum':
    case 'quantity':
      return type;
    case 'sequence':
    case 'array':
    case 'optional':
      return { ...type, element: refOf(type.element, nameOf) };
    case 'alias':
      return { ...type, target: refOf(type.target, nameOf) };
    case 'variant':
      return { ...type, alternatives: type.alternatives.map((field) => fieldSpec(field, nameOf)) };
    case 'struct': {
      const { parent, fields, ...rest } = type;
      const own = fields.slice(parent?.fields.length ?? 0).map((field) => fieldSpec(field, nameOf));
      return { ...rest, ...(parent && { parent: nameOf(parent) }), fields: own };
    }
    case 'class':
    case 'interface':
      return classSpec(type, nameOf);
  }
}

function classSpec({ parent, ...type }: ClassType, nameOf: NameOf): ClassSpec {
  const ancestors = parent ? [parent, ...type.interfaces] : type.interfaces;
  const own = <T extends Named>(members: (of: Omit<ClassType, 'parent'>) => readonly T[]): T[] => {
    const inherited = new Set(ancestors.flatMap(members));
    return members(type).filter((member) => !inherited.has(member));
  };
  const event = (member: ClassEvent): ClassEvent<TypeRef> => ({
    ...member,
    args: member.args.map((arg) => fieldSpec(arg, nameOf)),
  });
  const method = ({ returns, ...member }: Method): Method<TypeRef> =>
    returns ? { ...event(member), returns: refOf(returns, nameOf) } : event(member);
  return {
    ...type,
    ...(parent && { parent: nameOf(parent) }),
    interfaces: type.interfaces.map(nameOf),
    properties: own((of) => of.properties).map((property) => fieldSpec(property, nameOf)),
    methods: own((of) => of.methods).map(method),
    events: own((of) => of.events).map(event),
  };
}
