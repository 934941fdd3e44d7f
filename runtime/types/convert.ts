import { numberConversion } from './convert-number.js';
import { fromText, toText } from './convert-text.js';
import { fieldDefault } from './default-value.js';
import { isBytes, unalias } from './descriptors.js';
import type { ArrayType, ConcreteType, EnumType, Field, SequenceType } from './descriptors.js';
import type { StructType, ValueType, VariantType } from './descriptors.js';
import { freeze } from './freeze.js';
import { memoize } from './memoize.js';
import { expected, within } from './mismatch.js';
import { sameStructure } from './to-specs.js';

/**
 * Converts a valid value. Some have no counterpart, such as an enumerator that the target lacks. With `strict`, one
 * of those throws a `Mismatch`. Without, it gives `undefined`, and as a part of a value it takes its default.
 */
export type Convert = (value: unknown, strict: boolean) => unknown;

/** What a conversion does to some values, or to all. */
export interface Flaw {
  /** `missing` is a part that only the target has, and `ignored` one that only the source has. */
  readonly kind: 'lossy' | 'impossible' | 'missing' | 'ignored';
  readonly effect: string;
  /** The part that it concerns, if it is not the whole. */
  readonly field?: Field;
}

/** A pair of types inside a conversion, and the step of a path that leads to it. */
export interface Part {
  readonly step: string;
  readonly from: ValueType;
  readonly to: ValueType;
}

/** How the values of one type become those of another. `flaws` leaves out those of its `parts`. */
export interface Conversion {
  readonly convert: Convert;
  readonly flaws: readonly Flaw[];
  readonly parts: readonly Part[];
}

const UNCHANGED: Conversion = { convert: (value) => value, flaws: [], parts: [] };
const MOST_NAMES_SHOWN = 8;

const conversionsFrom = memoize((from: ConcreteType) => memoize((to: ConcreteType) => build(from, to)));

/** The conversion between two types, which is built once for each pair. */
export function conversionOf(from: ValueType, to: ValueType): Conversion {
  return conversionsFrom(unalias(from))(unalias(to));
}

/** Whether the two types are equal, so that values pass as they are. */
export function isUnchanged(from: ValueType, to: ValueType): boolean {
  return conversionOf(from, to) === UNCHANGED;
}

/** Whether no value of the one type has a counterpart in the other. */
export function isImpossible(from: ValueType, to: ValueType): boolean {
  return conversionOf(from, to).flaws.some(({ kind }) => kind === 'impossible');
}

/**
 * Converts into a field, a property or an argument, whose default stands in for a value with no counterpart, and for
 * every value if there is no `from`. `step` leads to it in the path of a `Mismatch`.
 */
export function converterInto(from: ValueType | undefined, target: Field, step = ''): Convert {
  let fallback: unknown;
  const orDefault = (): unknown => (fallback ??= freeze(fieldDefault(target)));
  if (!from) return orDefault;
  // Found on first use, as a type may contain itself.
  let convert: Convert | undefined;
  return (value, strict) => {
    convert ??= conversionOf(from, target.type).convert;
    try {
      const converted = convert(value, strict);
      return converted === undefined ? orDefault() : converted;
    } catch (error) {
      return within(step, error);
    }
  };
}

/** Pairs two lists of fields or arguments by name. */
export function matchFields(from: readonly Field[], to: readonly Field[]): Pick<Conversion, 'flaws' | 'parts'> {
  const sources = new Map(from.map((field) => [field.name, field]));
  const flaws: Flaw[] = [];
  const parts: Part[] = [];
  for (const field of to) {
    const source = sources.get(field.name);
    sources.delete(field.name);
    if (source) parts.push({ step: `.${field.name}`, from: source.type, to: field.type });
    else flaws.push({ kind: 'missing', field, effect: 'it takes its default' });
  }
  for (const field of sources.values()) flaws.push({ kind: 'ignored', field, effect: 'it is ignored' });
  return { flaws, parts };
}

function build(from: ConcreteType, to: ConcreteType): Conversion {
  if (sameStructure(from, to)) return UNCHANGED;
  if (from.kind === 'optional' || to.kind === 'optional') return optionals(from, to);
  if (to.name === 'string') return { convert: (value) => toText(from, value), flaws: [], parts: [] };
  if (from.name === 'string') {
    return scalar(to, (text) => fromText(to, text as string), ['text that is not its JSON has no counterpart']);
  }
  if (from.kind === 'enum' && to.kind === 'enum') return enums(from, to);
  if (from.kind === 'struct' && to.kind === 'struct') return structs(from, to);
  if (from.kind === 'variant' && to.kind === 'variant') return variants(from, to);
  if ('element' in from && 'element' in to) return lists(from, to);
  const numbers = numberConversion(from, to);
  if (!numbers) return impossible(to);
  const effects = [numbers.clamps && 'clamped', numbers.rounds && 'rounded'].filter(Boolean).join(' and ');
  return scalar(to, numbers.convert as (value: unknown) => unknown, effects ? [`values are ${effects}`] : []);
}

function noCounterpart(to: ValueType, value: unknown, strict: boolean): undefined {
  return strict ? expected(`what converts to the other version's ${to.name}`, value) : undefined;
}

function lossy(effect: string): Flaw {
  return { kind: 'lossy', effect };
}

function lacking(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const shown = names.slice(0, MOST_NAMES_SHOWN).join(', ');
  const more = names.length > MOST_NAMES_SHOWN ? ` and ${names.length - MOST_NAMES_SHOWN} more` : '';
  return [`${shown}${more} ${names.length === 1 ? 'has' : 'have'} no counterpart`];
}

function impossible(to: ValueType): Conversion {
  return { ...scalar(to, () => undefined, []), flaws: [{ kind: 'impossible', effect: 'no value converts' }] };
}

function scalar(to: ValueType, convert: (value: unknown) => unknown, losses: readonly string[]): Conversion {
  return {
    convert: (value, strict) => convert(value) ?? noCounterpart(to, value, strict),
    flaws: losses.map(lossy),
    parts: [],
  };
}

function enums(from: EnumType, to: EnumType): Conversion {
  const known = new Set<unknown>(to.enumerators.map(({ name }) => name));
  const unknown = from.enumerators.map(({ name }) => name).filter((name) => !known.has(name));
  return scalar(to, (name) => (known.has(name) ? name : undefined), lacking(unknown));
}

function optionals(from: ConcreteType, to: ConcreteType): Conversion {
  const source = presentType(from);
  const target = presentType(to);
  const keepsEmpty = to.kind === 'optional';
  const present = source && target ? conversionOf(source, target) : impossible(to);
  const fails = !source || !target || isImpossible(source, target);
  return {
    convert(value, strict) {
      if (value !== null) return present.convert(value, strict);
      return keepsEmpty ? null : undefined;
    },
    flaws: fails ? present.flaws : keepsEmpty ? [] : [lossy('an empty value becomes the default')],
    parts: fails ? [] : [{ step: '', from: source, to: target }],
  };
}

/** The type of the values other than `null`. An optional of itself has none. */
function presentType(type: ValueType): ValueType | undefined {
  const passed = new Set<ValueType>();
  for (let inner = unalias(type); inner.kind === 'optional'; inner = unalias(type)) {
    if (passed.has(inner)) return undefined;
    passed.add(inner);
    type = inner.element;
  }
  return type;
}

function structs(from: StructType, to: StructType): Conversion {
  const sources = new Map(from.fields.map(({ name, type }) => [name, type]));
  const fields = to.fields.map((field) => ({
    name: field.name,
    convert: converterInto(sources.get(field.name), field, `.${field.name}`),
  }));
  // A copy of this has every field already, so that even assigning to `__proto__` sets a field.
  const blank = Object.fromEntries(fields.map(({ name }) => [name, null]));
  return {
    convert(value, strict) {
      const struct: Record<string, unknown> = { ...blank };
      for (const { name, convert } of fields) struct[name] = convert((value as typeof struct)[name], strict);
      return struct;
    },
    ...matchFields(from.fields, to.fields),
  };
}

function variants(from: VariantType, to: VariantType): Conversion {
  const sourceNames = new Set(from.alternatives.map(({ name }) => name));
  const named = new Map(to.alternatives.map((alternative) => [alternative.name, alternative]));
  const targets = new Map<string, { readonly name: string; readonly convert: Convert }>();
  const parts: Part[] = [];
  for (const [index, { name, type }] of from.alternatives.entries()) {
    // An index stands for a renamed alternative. One that has its own namesake has only moved there.
    const atIndex = to.alternatives[index];
    const target = named.get(name) ?? (atIndex && !sourceNames.has(atIndex.name) ? atIndex : undefined);
    if (!target) continue;
    targets.set(name, { name: target.name, convert: converterInto(type, target, '.value') });
    parts.push({ step: `.${name}`, from: type, to: target.type });
  }
  return {
    convert(value, strict) {
      const chosen = value as { type: string; value: unknown };
      const target = targets.get(chosen.type);
      if (!target) return noCounterpart(to, chosen.type, strict);
      return { type: target.name, value: target.convert(chosen.value, strict) };
    },
    flaws: lacking([...sourceNames].filter((name) => !targets.has(name))).map(lossy),
    parts,
  };
}

function lists(from: SequenceType | ArrayType, to: SequenceType | ArrayType): Conversion {
  const [fewest, longest] = lengthsOf(from);
  const [least, most] = lengthsOf(to);
  const item = { name: to.name, type: to.element };
  const convertItem = converterInto(from.element, item, '[]');
  const filler = converterInto(undefined, item);
  const toBytes = isBytes(to);
  return {
    convert(value, strict) {
      const items = value as ArrayLike<unknown>;
      if (toBytes && items instanceof Uint8Array && items.length >= least) return items.subarray(0, most);
      const converted: unknown[] = [];
      const count = Math.min(items.length, most);
      for (let index = 0; index < count; index++) converted.push(convertItem(items[index], strict));
      while (converted.length < least) converted.push(filler(undefined, strict));
      return toBytes ? Uint8Array.from(converted as number[]) : converted;
    },
    flaws: [
      ...(longest > most ? [lossy(`items beyond ${most} are cut off`)] : []),
      ...(fewest < least ? [lossy(`defaults fill it up to ${least} items`)] : []),
    ],
    parts: [{ step: '[]', from: from.element, to: to.element }],
  };
}

function lengthsOf(type: SequenceType | ArrayType): [least: number, most: number] {
  return type.kind === 'array' ? [type.length, type.length] : [0, type.max ?? Infinity];
}
