import { isBytes, isClass, packageOf, unalias, type Type, type ValueType } from '../../runtime/types/descriptors.js';
import { moduleName, type Binding, type Role } from './names.js';

const PRIMITIVES: Readonly<Record<string, string>> = {
  ...{ u64: 'bigint', i64: 'bigint', Duration: 'bigint', TimeStamp: 'bigint' },
  ...{ bool: 'boolean', string: 'string' },
};

/** What the files of all packages share. */
export interface Program {
  readonly bind: (name: string, role?: Role) => Binding;
  /** The packages whose types each package uses. */
  readonly imports: ReadonlyMap<string, ReadonlySet<string>>;
}

/** Spells types for the file of one package. */
export class ModuleScope {
  readonly package: string;
  /** The `local as exported` of the names that could not be exported where they are declared. */
  readonly renamed = { code: new Set<string>(), types: new Set<string>() };
  usesInput = false;
  readonly #program: Program;
  readonly #lenient = new Map<ValueType, boolean>();

  constructor(stlPackage: string, program: Program) {
    this.package = stlPackage;
    this.#program = program;
  }

  /** The name of a declaration in this file, and whether it is exported there. */
  declare(type: Type, role?: Role): { name: string; isExported: boolean } {
    const { local, exported } = this.#program.bind(type.name, role);
    if (local !== exported && isClass(type)) this.renamed.code.add(`${local} as ${exported}`);
    else if (local !== exported) this.renamed.types.add(`type ${local} as ${exported}`);
    return { name: local, isExported: local === exported };
  }

  /** Refers to a declared type of any package. */
  reference(type: Type, role?: Role): string {
    const { local, exported } = this.#program.bind(type.name, role);
    return packageOf(type.name) === this.package ? local : `${moduleName(packageOf(type.name))}.${exported}`;
  }

  /** The type of a value that is read. */
  output(type: ValueType): string {
    if (type.kind === 'primitive') return PRIMITIVES[type.name] ?? 'number';
    return isInline(type) ? this.container(type) : this.reference(type);
  }

  /** The type of a value that is given, in which optional fields may be left out. */
  input(type: ValueType): string {
    if (!this.#lenient.has(type)) this.#lenient.set(type, hasOptionalField(type));
    if (!this.#lenient.get(type)) return this.output(type);
    this.usesInput = true;
    return `$Input<${this.output(type)}>`;
  }

  /** A sequence, an array or an optional, written out. */
  container(type: Container): string {
    const element = this.output(type.element);
    if (type.kind === 'optional') return `${element} | null`;
    return isBytes(type) ? 'Uint8Array' : `readonly ${element.includes(' ') ? `(${element})` : element}[]`;
  }

  /** Whether the file of that type imports this one, directly or not, and so may be loaded after it. */
  importsUs(type: Type): boolean {
    const reached = new Set([packageOf(type.name)]);
    if (reached.has(this.package)) return false;
    for (const name of reached) for (const next of this.#program.imports.get(name) ?? []) reached.add(next);
    return reached.has(this.package);
  }
}

type Container = Extract<ValueType, { element: unknown }>;

function isInline(type: Type): type is Container {
  return type.name.includes('<');
}

/** The declared types that a type names, in its own members and in inherited ones. */
export function typesUsedBy(type: Type): Type[] {
  return partsOf(type).flatMap((part) =>
    isInline(part) ? typesUsedBy(part) : part.kind === 'primitive' ? [] : [part],
  );
}

function partsOf(type: Type): Type[] {
  const parents = 'parent' in type && type.parent ? [type.parent] : [];
  if (isClass(type)) {
    const fields = [...type.properties, ...[...type.methods, ...type.events].flatMap(({ args }) => args)];
    const results = type.methods.flatMap(({ returns }) => returns ?? []);
    return [...parents, ...type.interfaces, ...fields.map((field) => field.type), ...results];
  }
  if (type.kind === 'struct') return [...parents, ...type.fields.map((field) => field.type)];
  if (type.kind === 'variant') return type.alternatives.map((field) => field.type);
  return 'element' in type ? [type.element] : 'target' in type ? [type.target] : [];
}

function hasOptionalField(type: ValueType): boolean {
  const reached = new Set<Type>([type]);
  for (const next of reached) {
    if (next.kind === 'struct' && next.fields.some((field) => unalias(field.type).kind === 'optional')) return true;
    for (const part of partsOf(next)) reached.add(part);
  }
  return false;
}
