import type { Field, Property, TransportMode } from '../../runtime/types/descriptors.js';
import type { ClassSpec, TypeRef } from '../../runtime/types/specs.js';
import { dataTypeOf, docOf, grouped, type DeclaredClass, type Module } from './module.js';
import { claim, lastWordOf, memberName, propertyName, typeName } from './names.js';
import { isDefinition } from './order.js';
import { STANDARD_PACKAGE } from './standard-types.js';
import type { TypeTable } from './type-table.js';
import { childrenOf, valueOf, type Element } from './xml.js';

const ROOT_CLASS = `${STANDARD_PACKAGE}.ObjectRoot`;
const RTI_ID: Property<TypeRef> = { name: 'rtiId', type: 'string', access: 'writable', transport: 'confirmed' };
const OPTIONAL = /^Optional(?:[.:,]|\s+\()/;
// It holds no data: the RTI uses its ownership to decide who may delete an object.
const DELETE_PRIVILEGE = /^(HLA)?privilegeToDelete(Object)?$/i;

/** An object class or an interaction class, with what all modules say about it. */
export interface MergedClass {
  /** The qualified name of its type. */
  readonly name: string;
  /** The FOM's names, from below the root. */
  readonly path: readonly string[];
  /** The one that defines it comes first. */
  readonly elements: readonly Element[];
  readonly members: readonly Element[];
}

/** An interaction, with the field for each of its parameters by the FOM's name. */
export interface Interaction extends MergedClass {
  readonly fields: ReadonlyMap<string, Field<TypeRef>>;
  readonly transport: TransportMode;
}

/** Merges the classes of all modules by path, and names them. The root comes first, and parents before subclasses. */
export function mergeClasses(
  modules: readonly Module[],
  kind: 'objects' | 'interactions',
  table: TypeTable,
): MergedClass[] {
  const byPath = grouped(
    modules.flatMap((module) => module[kind]),
    ({ path }) => path.join('\n'),
  );
  const merged = (name: string, path: readonly string[], declared: readonly DeclaredClass[]): MergedClass => ({
    name,
    path,
    elements: declared.map(({ element }) => element),
    members: declared.flatMap(({ members }) => members),
  });
  const root = merged(kind === 'objects' ? table.claim(ROOT_CLASS) : '', [], byPath.get('') ?? []);
  byPath.delete('');

  const groups = [...byPath.values()].map((all) => {
    const owner = all.find(isDefinition) ?? all[0];
    const plain = `${owner.package}.${typeName(owner.name)}`;
    return { owner, plain, declared: [owner, ...all.filter((other) => other !== owner)] };
  });
  const namesakes = grouped(groups, ({ plain }) => plain);
  const classes = groups.map(({ owner, plain, declared }) => {
    const rivals = namesakes.get(plain)!.filter((other) => other.owner !== owner);
    const { file } = owner.element;
    const inOneFile = rivals.some((other) => other.owner.element.file === file);
    const parent = owner.path.at(-2);
    const suffix = rivals.length === 0 ? '' : inOneFile ? (parent ? typeName(parent) : '') : lastWordOf(file.path);
    return merged(table.claim(plain + suffix, kind === 'objects' ? '' : 'Interaction'), owner.path, declared);
  });
  return [root, ...classes];
}

/** Makes the spec of each object class. */
export function addObjectClasses(classes: readonly MergedClass[], transports: Transports, table: TypeTable): void {
  const made = new Map<string, { name: string; members: ReadonlyMap<string, Element>; taken: ReadonlySet<string> }>();
  for (const { name, path, elements, members } of classes) {
    const parent = path.length === 0 ? undefined : made.get(path.slice(0, -1).join('\n'))!;
    const taken = new Set(parent?.taken ?? [RTI_ID.name]);
    const own = newMembers(members, parent?.members, table);
    const properties = [...own].map(([written, element]) => ({
      ...fieldOf(claim(taken, propertyName(written)), element, table),
      ...accessOf(element),
      ...(transports(element) === 'confirmed' && { transport: 'confirmed' as const }),
    }));
    const spec: ClassSpec = parent
      ? {
          kind: 'class',
          name,
          parent: parent.name,
          ...(properties.length > 0 && { properties }),
          ...docOf(...elements),
        }
      : { kind: 'class', name, properties: [RTI_ID, ...properties] };
    table.add(spec, elements[0]);
    made.set(path.join('\n'), { name, members: new Map([...(parent?.members ?? []), ...own]), taken });
  }
}

/** Makes a struct of each interaction, with the inherited parameters first. */
export function addInteractions(
  classes: readonly MergedClass[],
  transports: Transports,
  table: TypeTable,
): Interaction[] {
  const made = new Map<string, { members: ReadonlyMap<string, Element>; fields: Interaction['fields'] }>();
  return classes.flatMap((merged) => {
    const { name, path, elements, members } = merged;
    const parent = made.get(path.slice(0, -1).join('\n'));
    const fields = new Map(parent?.fields);
    const taken = new Set([...fields.values()].map((field) => field.name));
    const own = newMembers(members, parent?.members, table);
    for (const [written, element] of own)
      fields.set(written, fieldOf(claim(taken, memberName(written)), element, table));
    made.set(path.join('\n'), { members: new Map([...(parent?.members ?? []), ...own]), fields });
    if (path.length === 0) return [];
    table.add({ kind: 'struct', name, fields: [...fields.values()], ...docOf(...elements) }, elements[0]);
    const stating = elements.find((element) => valueOf(element, 'transportation') !== '');
    return [{ ...merged, fields, transport: transports(stating ?? elements[0]!) }];
  });
}

/** Tells how an attribute or an interaction travels. */
export type Transports = (element: Element) => TransportMode;

/** `HLAreliable` is confirmed, and so is a transportation that a module declares as reliable. */
export function transportsOf(modules: readonly Module[]): Transports {
  const declared = modules
    .flatMap(({ root }) => childrenOf(root, 'transportations'))
    .flatMap(({ children }) => children);
  const reliable = declared.filter((element) => /^yes$/i.test(valueOf(element, 'reliable')));
  const names = new Set(['HLAreliable', ...reliable.map((element) => valueOf(element, 'name'))]);
  return (element) => (names.has(valueOf(element, 'transportation')) ? 'confirmed' : 'bestEffort');
}

// The members that hold data and are not inherited, each once, by the FOM's name.
function newMembers(
  members: readonly Element[],
  inherited: ReadonlyMap<string, Element> | undefined,
  table: TypeTable,
): Map<string, Element> {
  const own = new Map<string, Element>();
  for (const member of members) {
    const name = valueOf(member, 'name');
    if (dataTypeOf(member) === '' || DELETE_PRIVILEGE.test(name)) continue;
    const first = inherited?.get(name) ?? own.get(name);
    if (!first) own.set(name, member);
    else if (table.typeOf(first) === table.typeOf(member)) continue;
    else if (own.has(name)) table.conflict(`the ${member.tag} "${name}"`, member, first, 'dataType');
    else {
      const message = `the ${member.tag} "${name}" is inherited, so it keeps the type "${dataTypeOf(first)}"`;
      table.report(member, 'dataType', message, 'warning');
    }
  }
  return own;
}

function fieldOf(name: string, element: Element, table: TypeTable): Field<TypeRef> {
  const type = OPTIONAL.test(valueOf(element, 'semantics')) ? table.optionalOf(element) : table.typeOf(element);
  return { name, type, ...docOf(element) };
}

function accessOf(attribute: Element): Pick<Property, 'access'> {
  const sharing = valueOf(attribute, 'sharing');
  if (!/^static$/i.test(valueOf(attribute, 'updateType')))
    return /^write?able$/i.test(sharing) ? { access: 'writable' } : {};
  return { access: /^(subscribe|neither)$/i.test(sharing) ? 'static_no_config' : 'static' };
}
