import type { Type } from '../../runtime/types/descriptors.js';
import type { Place } from './names.js';

/** The name of the alias that lists an enum's names. */
export function namesAlias(enumName: string): string {
  return `_${enumName}_names`;
}

/** How one generated file, or one class in it, spells the types that it uses. */
export class Scope {
  readonly #module: string;
  readonly #places: ReadonlyMap<string, Place>;
  readonly #ownNames: ReadonlySet<string>;
  readonly #members: ReadonlySet<string>;
  readonly #imports: Set<string>;

  constructor(module: string, places: ReadonlyMap<string, Place>, outer?: Scope, members: Iterable<string> = []) {
    this.#module = module;
    this.#places = places;
    this.#members = new Set(members);
    this.#imports = outer ? outer.#imports : new Set();
    const own = outer ? [] : [...places.values()].filter((place) => place.module === module);
    this.#ownNames = outer ? outer.#ownNames : new Set(own.map(({ name }) => name));
  }

  /** The imports of all that has been spelt. */
  get imports(): string[] {
    return [...this.#imports].sort();
  }

  /** The scope of a class's body, in which its members hide whatever else has their names. */
  inside(members: Iterable<string>): Scope {
    return new Scope(this.#module, this.#places, this, members);
  }

  placeOf(type: Type): Place {
    return this.#places.get(type.name) as Place;
  }

  /** Whether a type has a name of its own, unlike `u8` or `sequence<u8>`. */
  isDeclared(type: Type): boolean {
    return this.#places.has(type.name);
  }

  /** A declared type, or what `derive` makes of its name, from this file or one beside it. */
  type(type: Type, derive = (name: string) => name): string {
    const { module, name } = this.placeOf(type);
    if (module === this.#module && !this.#members.has(derive(name))) return derive(name);
    return this.from(`from . import ${module}`, `_${module}_module`, derive(name));
  }

  builtin(name: string): string {
    const isHidden = this.#members.has(name) || this.#ownNames.has(name);
    return isHidden ? this.from('import builtins', '_builtins', name) : name;
  }

  typing(name: string): string {
    return this.from('import typing', '_t', name);
  }

  datetime(name: string): string {
    return this.from('import datetime', '_datetime', name);
  }

  /** A name from the code that all generated files of this folder share. */
  support(name: string): string {
    return this.from('from . import _support', '_sen', name);
  }

  union(members: readonly string[]): string {
    if (members.length === 0) return this.typing('NoReturn');
    return members.length === 1 ? (members[0] as string) : `${this.typing('Union')}[${members.join(', ')}]`;
  }

  /** A name from the module that `statement` imports. */
  from(statement: string, alias: string, name: string): string {
    this.#imports.add(`${statement} as ${alias}`);
    return `${alias}.${name}`;
  }
}
