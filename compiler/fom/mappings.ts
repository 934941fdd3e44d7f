import { isDeepStrictEqual } from 'node:util';
import type { ClassEvent, Method, Named } from '../../runtime/types/descriptors.js';
import type { ClassSpec, TypeRef } from '../../runtime/types/specs.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Interaction, MergedClass } from './classes.js';
import { docOf } from './module.js';
import { memberName, typeName } from './names.js';
import type { TypeTable } from './type-table.js';
import { childrenOf, valueOf, type Element } from './xml.js';

/** The XML attributes and the children that each element of a mapping may have. */
const GRAMMAR: Readonly<Record<string, { keys: readonly string[]; children: readonly string[] }>> = {
  senMapping: { keys: [], children: ['class'] },
  class: { keys: ['name'], children: ['property', 'event', 'method'] },
  property: { keys: ['name', 'writable', 'checked'], children: [] },
  event: { keys: ['hlaInteraction', 'pack'], children: ['ignore'] },
  method: { keys: ['hlaInteraction', 'pack', 'local'], children: ['ignore', 'return'] },
  return: { keys: ['hlaInteraction', 'dataType', 'deferred'], children: ['ignore'] },
  ignore: { keys: ['parameter'], children: [] },
};

/** Gives classes the events and methods that mappings make of interactions, and changes their properties. */
export class Mapper {
  readonly #classes: readonly MergedClass[];
  readonly #interactions: readonly Interaction[];
  readonly #table: TypeTable;
  readonly #places = new Map<Named, Element>();

  constructor(classes: readonly MergedClass[], interactions: readonly Interaction[], table: TypeTable) {
    this.#classes = classes;
    this.#interactions = interactions;
    this.#table = table;
  }

  apply(mappings: readonly Element[]): void {
    for (const mapping of mappings) this.#checkGrammar(mapping);
    const entries = mappings
      .flatMap((mapping) => childrenOf(mapping, 'class'))
      .flatMap((element) => {
        const target = this.#find(element, 'name', 'class', this.#classes, typeName);
        return target ? [{ element, target }] : [];
      });
    // Parents come first, so that a subclass sees what it inherits.
    for (const { element, target } of entries.sort((a, b) => a.target.path.length - b.target.path.length)) {
      for (const child of element.children) {
        if (child.tag === 'property') this.#changeProperty(target.name, child);
        else if (child.tag === 'event' || child.tag === 'method') this.#addMember(target.name, child);
      }
    }
  }

  #checkGrammar(element: Element): void {
    const { keys, children } = GRAMMAR[element.tag]!;
    const ignore = (at: Element, key: string, what: string, hint: string) =>
      this.#table.report(at, key, `<${element.tag}> has no ${what}, so it is ignored.${hint}`, 'warning');
    for (const key of Object.keys(element.attributes)) {
      if (/^\w+$/.test(key) && key !== 'xmlns' && !keys.includes(key))
        ignore(element, key, `"${key}"`, didYouMean(key, keys));
    }
    for (const child of element.children) {
      if (children.includes(child.tag)) this.#checkGrammar(child);
      else ignore(child, '', `<${child.tag}>`, didYouMean(child.tag, children));
    }
  }

  #changeProperty(className: string, element: Element): void {
    const name = valueOf(element, 'name');
    const lineage = this.#lineage(className);
    const owner = lineage.find(({ properties }) => properties?.some((property) => property.name === name));
    if (!owner) {
      const names = lineage.flatMap(({ properties = [] }) => properties.map((property) => property.name));
      return this.#table.report(element, 'name', `${className} has no property "${name}".${didYouMean(name, names)}`);
    }
    if (owner.name !== className) {
      const message = `"${name}" is inherited, so this is ignored. Map it in the class ${owner.name}.`;
      return this.#table.report(element, 'name', message, 'warning');
    }
    const changes = {
      ...(this.#flag(element, 'writable') && { access: 'writable' as const }),
      ...(this.#flag(element, 'checked') && { checked: true }),
    };
    const properties = owner.properties!.map((it) => (it.name === name ? { ...it, ...changes } : it));
    this.#table.add({ ...owner, properties });
  }

  #addMember(className: string, element: Element): void {
    const interaction = this.#interaction(element);
    if (!interaction) return;
    const kept = this.#keptFields(element, interaction);
    const event: ClassEvent<TypeRef> = {
      name: memberName(interaction.path.at(-1)!),
      args: this.#flag(element, 'pack') ? [{ name: 'args', type: interaction.name }] : kept,
      transport: interaction.transport,
      ...docOf(...interaction.elements),
    };
    const list = element.tag === 'event' ? 'events' : 'methods';
    const member = list === 'events' ? event : { ...event, ...this.#methodParts(element) };
    const lineage = this.#lineage(className);
    const first = lineage.flatMap((spec) => spec[list] ?? []).find(({ name }) => name === member.name);
    if (!first) {
      this.#places.set(member, element);
      this.#table.add({ ...lineage[0]!, [list]: [...(lineage[0]![list] ?? []), member] });
    } else if (!isDeepStrictEqual(first, member)) {
      const what = `the ${element.tag} "${member.name}" of ${className}`;
      this.#table.conflict(what, element, this.#places.get(first)!, 'hlaInteraction');
    }
  }

  #methodParts(element: Element): Partial<Method<TypeRef>> {
    const [result, surplus] = childrenOf(element, 'return');
    if (surplus) this.#table.report(surplus, '', 'a method has only one <return>');
    const returns = result && this.#resultType(result);
    return {
      ...(returns && { returns }),
      ...(this.#flag(element, 'local') && { local: true }),
      ...(result && this.#flag(result, 'deferred') && { deferred: true }),
    };
  }

  #resultType(result: Element): string | undefined {
    if (valueOf(result, 'dataType') !== '') return this.#table.typeOf(result);
    return valueOf(result, 'hlaInteraction') === '' ? undefined : this.#interaction(result)?.name;
  }

  #keptFields(element: Element, { name, fields }: Interaction): ClassEvent<TypeRef>['args'] {
    const kept = new Map(fields);
    for (const ignore of childrenOf(element, 'ignore')) {
      const parameter = valueOf(ignore, 'parameter');
      const message = `${name} has no parameter "${parameter}".`;
      if (fields.has(parameter)) kept.delete(parameter);
      else this.#table.report(ignore, 'parameter', message + didYouMean(parameter, [...fields.keys()]), 'warning');
    }
    return [...kept.values()];
  }

  #interaction(element: Element): Interaction | undefined {
    return this.#find(element, 'hlaInteraction', 'interaction', this.#interactions, (name) => name);
  }

  // A path may start at any depth. One that starts at the root wins.
  #find<T extends MergedClass>(
    element: Element,
    key: string,
    what: string,
    candidates: readonly T[],
    spell: (name: string) => string,
  ): T | undefined {
    const written = valueOf(element, key);
    const steps = written.replace(/^HLA(object|interaction)Root\./, '').split('.');
    const wanted = steps.map(spell).join('.');
    const ending = ({ path }: T, length = steps.length) => path.slice(-length).map(spell).join('.');
    const matches = candidates.filter((candidate) => ending(candidate) === wanted);
    const found = matches.length === 1 ? matches[0] : matches.find(({ path }) => path.length === steps.length);
    if (found) return found;
    const paths = matches.map((match) => ending(match, Infinity)).join(', ');
    const hint = didYouMean(
      wanted,
      candidates.map((candidate) => ending(candidate)),
    );
    const problem = paths
      ? `"${written}" is ambiguous. Write one of ${paths}.`
      : `there is no ${what} "${written}".${hint}`;
    this.#table.report(element, key, written === '' ? `this <${element.tag}> needs "${key}"` : problem);
    return undefined;
  }

  #lineage(name: string): ClassSpec[] {
    const spec = this.#table.specs.get(name) as ClassSpec;
    return [spec, ...(spec.parent ? this.#lineage(spec.parent) : [])];
  }

  #flag(element: Element, key: string): boolean {
    const text = valueOf(element, key);
    if (!/^(true|false|1|0|)$/i.test(text)) this.#table.report(element, key, `expected true or false, got "${text}"`);
    return /^(true|1)$/i.test(text);
  }
}
