import { packageOf, shortName } from '../../runtime/types/descriptors.js';
import { isPrimitiveName, PRIMITIVES } from '../../runtime/types/primitives.js';
import type { TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Unit } from './load.js';
import { integerIn } from './numbers.js';
import type { Report, TypeNode, Word } from './syntax.js';

/** Stands for a type that could not be found, so that the checks can go on. */
export const UNKNOWN = '?';

/** Where a spec, a member or a default was written. */
export interface Place {
  readonly at: Word;
  readonly report: Report;
}

/** What the files of one compilation share. */
export interface Model {
  /** The kind of every declared type, by qualified name. */
  readonly kinds: ReadonlyMap<string, TypeSpec['kind']>;
  /** Names that a statement with a syntax error may have declared. */
  readonly lostNames: ReadonlySet<string>;
  readonly places: Map<object, Place & { readonly value?: Word }>;
}

const LARGEST = { sequence: 2n ** 32n - 1n, array: 2n ** 24n };
// Each suggestion looks at every type, which a file of nothing but mistakes would make slow.
const MOST_SUGGESTIONS = 200;

const FOREIGN_NAMES = new Map(
  Object.entries({ int: 'i32', uint: 'u32', long: 'i64', float: 'f32', double: 'f64', boolean: 'bool', str: 'string' }),
);

/** Finds what the names in one file mean. */
export class Scope {
  readonly report: Report;
  readonly #unit: Unit;
  readonly #model: Model;
  readonly #prefixes: string[] = [];
  #suggestions = 0;

  constructor(unit: Unit, model: Model) {
    this.report = unit.report;
    this.#unit = unit;
    this.#model = model;
    for (let name = unit.package; name !== ''; name = packageOf(name)) this.#prefixes.push(`${name}.`);
    this.#prefixes.push('');
  }

  /** Remembers where something was written, for the checks that need the whole model. */
  placed<T extends object>(item: T, at: Word, value?: Word): T {
    this.#model.places.set(item, { at, value, report: this.report });
    return item;
  }

  /** The value type that a node stands for. */
  valueType(node: TypeNode): TypeRef {
    if (node.element) return this.container(node);
    if (isPrimitiveName(node.text)) return node.text;
    const name = this.#find(node);
    const kind = this.#model.kinds.get(name);
    if (kind !== 'class' && kind !== 'interface') return name;
    this.report(
      node,
      `the ${kind} "${node.text}" is not a value type. Use a struct, or the object's name in a string.`,
    );
    return UNKNOWN;
  }

  isEnum(type: TypeRef): boolean {
    return typeof type === 'string' && this.#model.kinds.get(type) === 'enum';
  }

  /** A sequence, an array or an optional. */
  container(node: TypeNode): Exclude<TypeRef, string> {
    const element = this.valueType(node.element!);
    const { text: kind, bound } = node;
    if (kind !== 'sequence' && kind !== 'array') {
      if (bound) this.report(bound, 'an optional has no size');
      return { kind: 'optional', element };
    }
    const what = kind === 'array' ? 'the length of an array' : 'the bound of a sequence';
    const size = bound && integerIn(bound, [1n, LARGEST[kind]], what, this.report);
    if (kind === 'sequence') return { kind, element, ...(size && { max: size }) };
    if (!bound) this.report(node, 'an array needs a length, as in array<f32, 3>. A sequence needs none.');
    return { kind, element, length: size ?? 1 };
  }

  /** The qualified name of a type to inherit from, if it is of that kind. */
  base(word: Word, kind: TypeSpec['kind'], hint = ''): string | undefined {
    const name = isPrimitiveName(word.text) ? word.text : this.#find(word);
    if (name === UNKNOWN) return undefined;
    const found = this.#model.kinds.get(name) ?? 'built-in type';
    if (found === kind) return name;
    const isKin = found === 'class' || found === 'interface';
    this.report(word, `expected ${article(kind)}, but "${word.text}" is ${article(found)}${isKin ? hint : ''}`);
    return undefined;
  }

  #find(word: Word): string {
    const name = this.#prefixes.map((prefix) => prefix + word.text).find((name) => this.#model.kinds.has(name));
    if (name !== undefined) return name;
    if (word.text === 'void') this.report(word, 'only the result of a method can be void');
    else if (!this.#model.lostNames.has(shortName(word.text))) {
      const hint = this.#suggestions++ < MOST_SUGGESTIONS ? this.#hint(word.text) : '';
      if (hint !== '' || !this.#unit.incomplete) this.report(word, `unknown type "${word.text}".${hint}`);
    }
    return UNKNOWN;
  }

  #hint(text: string): string {
    const names = [...this.#model.kinds.keys()];
    const spellings = names.flatMap((name) =>
      this.#prefixes.filter((prefix) => name.startsWith(prefix)).map((prefix) => name.slice(prefix.length)),
    );
    const meant = FOREIGN_NAMES.get(text) ?? names.find((name) => shortName(name) === shortName(text));
    return meant ? ` Did you mean "${meant}"?` : didYouMean(text, [...spellings, ...Object.keys(PRIMITIVES)]);
  }
}

function article(noun: string): string {
  return `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`;
}
