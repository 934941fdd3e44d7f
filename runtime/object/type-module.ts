import { isClass, type Type } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { linkTypes } from '../types/link-types.js';
import type { TypeSpec } from '../types/specs.js';
import type { ClassDescriptor, SenObject } from './api.js';

/** The types of one generated file. */
export class TypeModule {
  readonly #specs: readonly TypeSpec[];
  readonly #imports: () => readonly TypeModule[];
  #types: ReadonlyMap<string, Type> | undefined;

  constructor(specs: readonly TypeSpec[], imports: () => readonly TypeModule[]) {
    this.#specs = specs;
    this.#imports = imports;
  }

  /** One of this file's own types, by its qualified name. */
  get(name: string): Type | undefined {
    return this.#linked().get(name);
  }

  /** This file's own types. */
  all(): Type[] {
    return [...this.#linked().values()];
  }

  /** The descriptor of one of this file's classes, whose proxies have the type `T`. */
  classDescriptor<T extends SenObject>(name: string): ClassDescriptor<T> {
    const find = (): Type | undefined => this.get(name);
    return {
      name,
      get type() {
        const type = find();
        if (type && isClass(type)) return type;
        throw new SenError('invalid-type', `${name} is not a class of its generated file`);
      },
    };
  }

  // Files may import each other, so all that are not linked yet are linked together.
  #linked(): ReadonlyMap<string, Type> {
    if (this.#types) return this.#types;
    const reached = new Set<TypeModule>([this]);
    for (const module of reached) for (const imported of module.#imports()) reached.add(imported);
    const unlinked = [...reached].filter((module) => !module.#types);
    const known = new Map([...reached].flatMap((module) => [...(module.#types ?? [])]));
    const specs = unlinked.flatMap((module) => module.#specs);
    const types = linkTypes(specs, (name) => known.get(name));
    for (const module of unlinked) {
      module.#types = new Map(module.#specs.map(({ name }) => [name, types.get(name) as Type]));
    }
    return this.#linked();
  }
}

/** Declares the types of a generated file. They are linked on first use. */
export function defineTypes(specs: readonly TypeSpec[], imports: () => readonly TypeModule[] = () => []): TypeModule {
  return new TypeModule(specs, imports);
}
