import {
  coreOf,
  isClass,
  shortName,
  type ClassType,
  type ConcreteType,
  type Field,
} from '../../../../runtime/types/descriptors.js';
import type { Catalog } from './catalog.js';
import { countText, unitOf } from './format.js';

/** What could stand at the cursor. */
export interface Suggestion {
  readonly text: string;
  readonly detail: string;
  /** What follows it when it is taken. */
  readonly ending: string;
}

/** The suggestions that replace the text from `start` to the cursor. */
export interface Completion {
  readonly start: number;
  readonly suggestions: readonly Suggestion[];
}

const MOST_SUGGESTIONS = 50;
const EXPECTS_OPERAND = /(?:^|[(,=<>!+\-*/]|\b(?:and|or|not|between|like))\s*$/i;
const COMPARED = /([\p{L}\p{N}_.]+)\s*(?:=|!=|<>|\bin\s*\((?:[^()]*,)?)\s*$/iu;
const CLOSED_STRINGS = /"[^"]*"|'[^']*'/g;

/** Completes keywords, classes, buses, properties, fields and the names of enums. */
export function complete(catalog: Catalog, text: string, cursor: number): Completion {
  const before = text.slice(0, cursor);
  const openQuote = before.replace(CLOSED_STRINGS, (string) => ' '.repeat(string.length)).search(/["']/);
  const inCondition = /\bwhere\s/i.test(before);
  const start = openQuote >= 0 ? openQuote : before.search(inCondition ? /[\p{L}\p{N}_.]*$/u : /\S*$/);
  const word = before.slice(start);
  const wanted = word.replace(/^["']/, '').toLowerCase();
  const fits = ({ text: whole }: Suggestion): boolean =>
    whole !== word && [whole.replace(/^"/, ''), shortName(whole)].some((name) => name.toLowerCase().startsWith(wanted));
  return {
    start,
    suggestions: candidates(catalog, text, before.slice(0, start), word).filter(fits).slice(0, MOST_SUGGESTIONS),
  };
}

function candidates(catalog: Catalog, text: string, earlier: string, word: string): Suggestion[] {
  const words = earlier.split(/\s+/).filter(Boolean);
  if (words.length === 0) return keywords('SELECT');
  if (words.length === 1) {
    const names = new Set(catalog.types.flatMap(lineOf).map(({ name }) => name));
    return [suggestion('*', 'every class'), ...[...names].sort().map((name) => suggestion(name, 'class'))];
  }
  if (words.length === 2) return keywords('FROM');
  if (words.length === 3)
    return [...catalog.buses].map(([name, { size }]) => suggestion(name, countText(size, 'object')));
  if (words.length === 4) return keywords('WHERE');
  const condition = earlier.replace(/^.*?\swhere\b/is, '');
  if (!EXPECTS_OPERAND.test(condition))
    return word ? keywords('AND', 'OR', 'BETWEEN', 'IN', 'LIKE', 'IS NULL', 'IS NOT NULL') : [];
  const properties = classesOf(catalog, text).flatMap((type) => type.properties);
  const compared = typeAt(properties, COMPARED.exec(condition)?.[1]?.split('.') ?? []);
  if (compared?.kind === 'enum')
    return compared.enumerators.map(({ name }) => suggestion(`"${name}"`, shortName(compared.name)));
  if (compared?.name === 'bool') return keywords('TRUE', 'FALSE');
  if (/^["']/.test(word) || (word === '' && /[=<>+\-*/]\s*$/.test(condition))) return [];
  const steps = word.split('.').slice(0, -1);
  const fields = new Map(
    (steps.length > 0 ? partsOf(typeAt(properties, steps)) : properties).map((one) => [one.name, one]),
  );
  const members = [...fields.values()].map(({ name, type }) => {
    const core = coreOf(type);
    return suggestion(
      [...steps, name].join('.'),
      unitOf(core) || shortName(type.name),
      partsOf(core).length > 0 ? '.' : ' ',
    );
  });
  return steps.length > 0
    ? members
    : [...members, ...['name', 'id'].filter((own) => !fields.has(own)).map((own) => suggestion(own, 'of the object'))];
}

function classesOf({ inspector, buses }: Catalog, text: string): ClassType[] {
  const [, className = '', , bus = ''] = text.trim().split(/\s+/);
  const type = inspector.types.get(className);
  return type && isClass(type) ? [type] : [...(buses.get(bus)?.byType.keys() ?? [])];
}

function lineOf(type: ClassType): ClassType[] {
  return [type, ...type.interfaces, ...(type.parent ? lineOf(type.parent) : [])];
}

function typeAt(fields: readonly Field[], [step, ...rest]: readonly string[]): ConcreteType | undefined {
  const field = fields.find(({ name }) => name === step);
  return field && (rest.length === 0 ? coreOf(field.type) : typeAt(partsOf(coreOf(field.type)), rest));
}

function partsOf(type: ConcreteType | undefined): readonly Field[] {
  return type?.kind === 'struct' ? type.fields : type?.kind === 'variant' ? type.alternatives : [];
}

function keywords(...words: string[]): Suggestion[] {
  return words.map((word) => suggestion(word, ''));
}

function suggestion(text: string, detail: string, ending = ' '): Suggestion {
  return { text, detail, ending };
}
