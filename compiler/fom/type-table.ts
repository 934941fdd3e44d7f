import { packageOf, shortName } from '../../runtime/types/descriptors.js';
import { isPrimitiveName } from '../../runtime/types/primitives.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { placeText } from '../text/diagnostics.js';
import { dataTypeOf, grouped, type Declared, type Module } from './module.js';
import { claim, typeName } from './names.js';
import { builtInFor, builtInBehind } from './scalars.js';
import { BUILT_IN, STANDARD_PACKAGE, STANDARD_TYPES } from './standard-types.js';
import { rangeOf, type Element, type Report } from './xml.js';

const MOST_SINGLE_REPORTS = 3;
const MOST_LISTED = 30;

/** All that the modules declare under one name. The first is in the module that the others build on. */
export type Declarations = readonly [Declared, ...Declared[]];

/** The types of one compilation: what each name in the FOM stands for, and the specs made so far. */
export class TypeTable {
  readonly report: Report;
  readonly specs = new Map<string, TypeSpec>();
  /** Where each spec comes from. */
  readonly places = new Map<string, Element>();
  /** The data types by their name in the FOM. One of the standard's joins when it is first used. */
  readonly declared: Map<string, Declarations>;
  readonly #taken = new Set<string>();
  readonly #names = new Map<string, string>();
  readonly #unresolved = new Map<string, { at: Element; key: string }>();

  constructor(modules: readonly Module[], report: Report) {
    this.report = report;
    const dataTypes = modules.flatMap((module) => module.dataTypes).filter(({ name }) => !BUILT_IN.has(name));
    this.declared = grouped(dataTypes, ({ name }) => name);
  }

  /** Takes a qualified name. If another type has it, this one gets `suffix`, and then a number. */
  claim(wanted: string, suffix = ''): string {
    return claim(this.#taken, this.#taken.has(wanted) ? wanted + suffix : wanted);
  }

  add(spec: TypeSpec, at?: Element): void {
    this.specs.set(spec.name, spec);
    if (at) this.places.set(spec.name, at);
  }

  /** The qualified name of a declared data type. */
  nameOf({ name, package: inPackage }: Declared): string {
    if (!this.#names.has(name)) this.#names.set(name, this.claim(`${inPackage}.${typeName(name)}`, 'Type'));
    return this.#names.get(name)!;
  }

  /** The declaration of a name in the FOM. */
  find(name: string): Declared | undefined {
    return this.declared.get(name)?.[0] ?? STANDARD_TYPES.get(name);
  }

  /** The type that an element names under `key`. One that is unknown is noted, and a stand-in given. */
  typeOf(at: Element, key = 'dataType'): string {
    const name = dataTypeOf(at, key);
    const found = this.find(name);
    const builtIn = BUILT_IN.get(name) ?? (found && builtInFor(found.element, this));
    if (builtIn) return builtIn;
    if (found) {
      if (!this.declared.has(name)) this.declared.set(name, [found]);
      return this.nameOf(found);
    }
    if (name === '') this.report(at, key, `this <${at.tag}> needs a ${key}`);
    else if (!this.#unresolved.has(name)) this.#unresolved.set(name, { at, key });
    return 'u8';
  }

  /** The optional of the type that an element holds: `rpr.MaybeFoo`, or `hla.MaybeF32` for a plain built-in one. */
  optionalOf(at: Element): string {
    const type = this.typeOf(at);
    const element = builtInBehind(dataTypeOf(at), this, 'aliases') ?? type;
    const inPackage = isPrimitiveName(element) ? STANDARD_PACKAGE : packageOf(element);
    const wanted = `${inPackage}.Maybe${typeName(shortName(element))}`;
    return this.#once(`<optional>${element}`, wanted, (name) => ({ kind: 'optional', name, element }));
  }

  /** The type of an alternative that holds nothing. */
  noData(): string {
    return this.#once('<none>', `${STANDARD_PACKAGE}.NoData`, (name) => ({ kind: 'struct', name, fields: [] }));
  }

  /** Reports that `later` contradicts `first`. */
  conflict(what: string, later: Element, first: Element, key = 'name'): void {
    const { file, offset } = rangeOf(first, key);
    this.report(later, key, `${what} conflicts with its declaration at ${placeText(file, offset)}`);
  }

  /** Reports the names that no module declares. Many make one message. */
  reportUnresolved(): void {
    const names = [...this.#unresolved.keys()];
    if (names.length > MOST_SINGLE_REPORTS) {
      const { at, key } = this.#unresolved.get(names[0]!)!;
      const rest = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '';
      const listed = names.sort().slice(0, MOST_LISTED).join(', ') + rest;
      this.report(at, key, `no module declares these ${names.length} data types. Is a module missing?\n${listed}`);
      return;
    }
    for (const [name, { at, key }] of this.#unresolved) {
      const hint = didYouMean(name, [...this.declared.keys(), ...BUILT_IN.keys(), ...STANDARD_TYPES.keys()]);
      this.report(at, key, `no module declares the data type "${name}".${hint || ' Is a module missing?'}`);
    }
  }

  #once(key: string, wanted: string, make: (name: string) => TypeSpec): string {
    if (!this.#names.has(key)) {
      this.#names.set(key, this.claim(wanted));
      this.add(make(this.#names.get(key)!));
    }
    return this.#names.get(key)!;
  }
}
