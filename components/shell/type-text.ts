import {
  coreOf,
  isClass,
  type ClassEvent,
  type ClassType,
  type Field,
  type Method,
  type PrimitiveName,
  type Type,
  type ValueType,
} from '../../runtime/types/descriptors.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { printable } from '../../runtime/types/printable.js';
import { findUnit } from '../../runtime/types/units.js';
import { alignRows, widthOf } from './columns.js';
import type { Operation } from './operations.js';
import type { Style } from './style.js';

/** A member: its cells, and its documentation. */
interface Row {
  readonly cells: string[];
  readonly docs: string[];
}

const PRIMITIVE_DOCS: Partial<Record<PrimitiveName, string>> = {
  f32: 'A 32-bit floating-point number.',
  f64: 'A 64-bit floating-point number.',
  bool: 'true or false.',
  string: 'Unicode text.',
  Duration: 'A length of time in nanoseconds. Write it as "2 s" or "500 ms".',
  TimeStamp: 'A time in nanoseconds since 1970. Write it as "2026-01-31T23:59:59Z".',
};

/** What `info` says of a type: its members, with the documentation from its STL. */
export function typeLines(type: Type, style: Style, width: number): string[] {
  const kind = isClass(type) && type.abstract ? 'abstract class' : type.kind === 'primitive' ? 'built-in' : type.kind;
  const heading = `${style.faint(kind)} ${style.name(printable(type.name))}${printable(detailOf(type))}`;
  const doc = type.kind === 'primitive' ? primitiveDoc(type.name) : type.doc;
  const sections = Object.entries(sectionsOf(type, style)).filter(([, rows]) => rows.length > 0);
  return [
    heading,
    ...docLines(doc).flatMap((line) => wrap(line, '  ', width)),
    ...sections.flatMap(([title, rows]) => ['', style.strong(title), ...rowLines(rows, style, width)]),
  ];
}

/** What `info` says of one method. */
export function operationLines(operation: Operation, style: Style, width: number): string[] {
  return rowLines([callRow(operation, style)], style, width);
}

function detailOf(type: Type): string {
  switch (type.kind) {
    case 'class':
    case 'interface': {
      const implemented = type.interfaces.map(({ name }) => ` implements ${name}`).join('');
      return (type.parent ? ` extends ${type.parent.name}` : '') + implemented;
    }
    case 'struct':
      return type.parent ? ` extends ${type.parent.name}` : '';
    case 'enum':
      return `: ${type.storage}`;
    case 'quantity': {
      const unit = type.unit ? ` in ${findUnit(type.unit)?.name ?? type.unit} (${type.unit})` : '';
      const bound = (word: string, value?: number): string => (value === undefined ? '' : `, at ${word} ${value}`);
      return `: ${type.storage}${unit}${bound('least', type.min)}${bound('most', type.max)}`;
    }
    case 'sequence':
      return `: ${type.max === undefined ? 'any number' : `up to ${type.max}`} of ${type.element.name}`;
    case 'array':
      return `: ${type.length} of ${type.element.name}`;
    case 'optional':
      return `: ${type.element.name} or null`;
    case 'alias':
      return `: ${type.target.name}`;
    default:
      return '';
  }
}

function sectionsOf(type: Type, style: Style): Record<string, Row[]> {
  if (isClass(type)) return classSections(type, style);
  if (type.kind === 'struct') return { Fields: type.fields.map((field) => fieldRow(field, [], style)) };
  if (type.kind === 'variant') return { Alternatives: type.alternatives.map((field) => fieldRow(field, [], style)) };
  if (type.kind !== 'enum') return {};
  const Values = type.enumerators.map(({ name, key, doc }) => ({
    cells: [style.choice(printable(name)), style.number(String(key))],
    docs: docLines(doc),
  }));
  return { Values };
}

function classSections(type: ClassType, style: Style): Record<string, Row[]> {
  const flags = (method: Method): string[] => (['const', 'local', 'deferred'] as const).filter((flag) => method[flag]);
  const marked = (member: ClassEvent, more: string[]): Row => callRow(member, style, [...more, member.transport]);
  return {
    Properties: type.properties.map((property) => {
      const tags = (property.tags ?? []).map((tag) => `tag: ${tag}`);
      return fieldRow(property, [property.access, property.transport, ...tags], style);
    }),
    Methods: type.methods.map((method) => marked(method, flags(method))),
    Events: type.events.map((event) => marked(event, [])),
  };
}

function fieldRow(field: Field, marks: (string | undefined)[], style: Style): Row {
  const start = field.default === undefined ? '' : ` = ${printable(stringifyJson(field.default))}`;
  const cells = [printable(field.name), typeName(field.type, style) + start, marksText(marks, style)];
  return { cells, docs: docLines(field.doc) };
}

function callRow(member: Omit<Operation, 'run'>, style: Style, marks: (string | undefined)[] = []): Row {
  const args = member.args.map(({ name, type }) => `${printable(name)}: ${typeName(type, style)}`).join(', ');
  const result = member.returns ? ` -> ${typeName(member.returns, style)}` : '';
  const argumentDocs = member.args.flatMap(({ name, doc }) => docLines(doc && `${name}: ${doc}`));
  return {
    cells: [`${printable(member.name)}(${args})${result}`, marksText(marks, style)],
    docs: [...docLines(member.doc), ...argumentDocs],
  };
}

function typeName(type: ValueType, style: Style): string {
  const core = coreOf(type);
  return style.type(printable(type.name)) + (core.kind === 'quantity' && core.unit ? ` (${printable(core.unit)})` : '');
}

function marksText(marks: (string | undefined)[], style: Style): string {
  const present = marks.filter((mark) => mark !== undefined);
  return present.length > 0 ? style.choice(printable(`[${present.join(', ')}]`)) : '';
}

// Documentation stands beside its member where all of it fits, and else below.
function rowLines(rows: readonly Row[], style: Style, width: number): string[] {
  const heads = alignRows(rows.map(({ cells }) => cells));
  const beside = alignRows(
    rows.flatMap(({ docs }, at) => [
      [`  ${heads[at]}`, style.faint(docs[0] ?? '')],
      ...docs.slice(1).map((doc) => ['', style.faint(doc)]),
    ]),
  );
  if (beside.every((line) => widthOf(line) <= width)) return beside;
  const below = (docs: string[]): string[] => docs.flatMap((doc) => wrap(doc, '      ', width)).map(style.faint);
  return rows.flatMap(({ docs }, at) => [`  ${heads[at]}`, ...below(docs)]);
}

function docLines(doc: string | undefined): string[] {
  return doc ? [printable(doc.replace(/\s+/g, ' ').trim())] : [];
}

function wrap(text: string, indent: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(indent + word);
  }
  return lines;
}

function primitiveDoc(name: PrimitiveName): string {
  const doc = PRIMITIVE_DOCS[name];
  if (doc) return doc;
  const bits = BigInt(name.slice(1));
  return name.startsWith('u')
    ? `An unsigned ${bits}-bit integer, from 0 to ${2n ** bits - 1n}.`
    : `A signed ${bits}-bit integer, from ${-(2n ** (bits - 1n))} to ${2n ** (bits - 1n) - 1n}.`;
}
