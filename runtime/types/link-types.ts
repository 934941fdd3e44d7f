import { checkDepth } from './check-depth.js';
import { isClass, type ClassEvent, type ClassType, type Field, type Method } from './descriptors.js';
import type { Named, StructType, Type, ValueType } from './descriptors.js';
import { SenError } from './errors.js';
import { MAX_INHERITED_MEMBERS, MAX_NESTING } from './limits.js';
import { isPrimitiveName, PRIMITIVES } from './primitives.js';
import { printable } from './printable.js';
import type { ClassSpec, StructSpec, TypeRef, TypeSpec } from './specs.js';

/** Finds a type that was linked elsewhere. */
export type FindType = (name: string) => Type | undefined;

/** Turns specs into descriptors, by name. A type that the specs use but do not hold comes from `external`. */
export function linkTypes(specs: readonly TypeSpec[], external?: FindType): Map<string, Type> {
  // Empty descriptors come first, so that types can refer to each other in any order, and to themselves.
  const types = new Map(specs.map(({ kind, name }) => [name, { kind, name } as Type]));
  const unlinked = new Map(specs.map((spec) => [spec.name, spec]));
  const linking: string[] = [];
  let inheritedMembers = 0;

  function find(name: string): Type {
    const type = isPrimitiveName(name) ? PRIMITIVES[name] : (types.get(name) ?? external?.(name));
    return type ?? fail(`uses the unknown type ${name}`);
  }

  function fail(problem: string): never {
    throw new SenError('invalid-type', printable(`${linking.at(-1)} ${problem}`));
  }

  // Each heir holds a copy of the list, so a short text could otherwise fill the memory.
  function inherit(count: number): void {
    inheritedMembers += count;
    if (inheritedMembers > MAX_INHERITED_MEMBERS)
      fail(`passes the limit of ${MAX_INHERITED_MEMBERS} inherited members`);
  }

  function value(ref: TypeRef): ValueType {
    if (typeof ref !== 'string') {
      const element = value(ref.element);
      const bound = ref.kind === 'array' ? ref.length : ref.kind === 'sequence' ? ref.max : undefined;
      return { ...ref, element, name: `${ref.kind}<${element.name}${bound === undefined ? '' : `, ${bound}`}>` };
    }
    const type = find(ref);
    return isClass(type) ? fail(`uses the class ${ref} as a value`) : type;
  }

  function field<F extends Field<TypeRef>>(spec: F): Omit<F, 'type'> & Field {
    return { ...spec, type: value(spec.type) };
  }

  function event(spec: ClassEvent<TypeRef>): ClassEvent {
    return { ...spec, args: spec.args.map(field) };
  }

  function method({ returns, ...spec }: Method<TypeRef>): Method {
    return returns === undefined ? event(spec) : { ...event(spec), returns: value(returns) };
  }

  function struct({ parent: parentName, ...spec }: StructSpec): StructType {
    const fields = spec.fields.map(field);
    if (parentName === undefined) return { ...spec, fields };
    const parent = linked(parentName);
    if (parent.kind !== 'struct') fail(`extends ${parentName}, which is not a struct`);
    inherit(parent.fields.length);
    return { ...spec, parent, fields: [...parent.fields, ...fields] };
  }

  function ancestor(name: string): ClassType {
    const type = linked(name);
    if (!isClass(type)) fail(`extends ${name}, which is not a class`);
    inherit(type.properties.length + type.methods.length + type.events.length);
    return type;
  }

  function classType({ parent: parentName, ...spec }: ClassSpec): ClassType {
    const parents = parentName === undefined ? [] : [ancestor(parentName)];
    const interfaces = (spec.interfaces ?? []).map(ancestor);
    const inherited = [...parents, ...interfaces];
    return {
      ...spec,
      ...(parents[0] && { parent: parents[0] }),
      interfaces,
      properties: firstOfEachName([...inherited.flatMap((t) => t.properties), ...(spec.properties ?? []).map(field)]),
      methods: firstOfEachName([...inherited.flatMap((t) => t.methods), ...(spec.methods ?? []).map(method)]),
      events: firstOfEachName([...inherited.flatMap((t) => t.events), ...(spec.events ?? []).map(event)]),
    };
  }

  function build(spec: TypeSpec): Type {
    switch (spec.kind) {
      case 'enum':
      case 'quantity':
        return spec;
      case 'sequence':
      case 'array':
      case 'optional':
        return { ...spec, element: value(spec.element) };
      case 'alias':
        if (typeof spec.target === 'string') linked(spec.target); // Finds a circle of aliases.
        return { ...spec, target: value(spec.target) };
      case 'variant':
        return { ...spec, alternatives: spec.alternatives.map(field) };
      case 'struct':
        return struct(spec);
      case 'class':
      case 'interface':
        return classType(spec);
    }
  }

  function linked(name: string): Type {
    const spec = unlinked.get(name);
    if (spec) {
      if (linking.includes(name)) fail('is derived from itself');
      if (linking.length > MAX_NESTING) fail(`has more than ${MAX_NESTING} levels of ancestors`);
      linking.push(name);
      Object.assign(find(name), build(spec));
      linking.pop();
      unlinked.delete(name);
    }
    return find(name);
  }

  for (const { name } of specs) {
    if (isPrimitiveName(name)) throw new SenError('invalid-type', `${name} is the name of a built-in type`);
    linked(name);
  }
  for (const type of types.values()) checkDepth(type);
  return types;
}

function firstOfEachName<T extends Named>(members: readonly T[]): T[] {
  const seen = new Set<string>();
  return members.filter(({ name }) => !seen.has(name) && seen.add(name));
}
