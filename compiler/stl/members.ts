import type { ClassEvent, Field, Method, Property, TransportMode } from '../../runtime/types/descriptors.js';
import type { TypeRef } from '../../runtime/types/specs.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { jsonOf } from './numbers.js';
import type { Scope } from './scope.js';
import type { Attribute, Documentation, Member, Report, Word } from './syntax.js';

const TRANSPORTS = ['confirmed', 'bestEffort'];
const ACCESSES = ['static', 'static_no_config', 'writable'];
const METHOD_FLAGS = ['const', 'local', 'deferred'];

/** The `doc` of a spec. `@param` lines stay in it where there are no arguments to give them to. */
export function docOf({ doc }: { readonly doc?: Documentation }): { doc?: string } {
  const lines = [doc?.text ?? '', ...(doc?.params ?? []).map(({ name, text }) => `@param ${name.text} ${text}`)];
  const text = lines.join('\n').trim();
  return text === '' ? {} : { doc: text };
}

/** The items whose names are new. The others are reported. */
export function distinct<T extends { readonly name: Word }>(items: readonly T[], what: string, report: Report): T[] {
  const seen = new Set<string>();
  return items.filter(({ name }) => {
    if (!seen.has(name.text)) return seen.add(name.text);
    report(name, `the ${what} "${name.text}" is declared twice`);
    return false;
  });
}

/** A struct's field, or what an argument or a property shares with one. */
export function fieldSpec(member: Member, scope: Scope): Field<TypeRef> {
  const { name, type, value } = member;
  const ref = scope.valueType(type!);
  // An enumerator may be called `true` or `null`.
  const literal = value && (value.kind === 'name' && scope.isEnum(ref) ? value.text : jsonOf(value));
  const spec = { name: name.text, type: ref, ...(value && { default: literal }) };
  return scope.placed({ ...spec, ...docOf(member) }, name, value);
}

/** A `var`. */
export function propertySpec(member: Member, scope: Scope): Property<TypeRef> {
  const attributes = known(member, 'a property', [...ACCESSES, ...TRANSPORTS, 'checked', 'tag'], scope.report);
  const accesses = attributes.filter(({ text }) => ACCESSES.includes(text));
  for (const [index, later] of accesses.slice(1).entries()) {
    const earlier = accesses[index]!.text;
    const message =
      later.text === earlier ? 'is given twice' : `replaces "${earlier}": a property has only one of them`;
    scope.report(later, `"${later.text}" ${message}`, 'warning');
  }
  const access = accesses.at(-1)?.text as Property['access'];
  const tags = [...new Set(attributes.flatMap(({ text, value }) => (text === 'tag' && value ? [value.text] : [])))];
  return Object.assign(fieldSpec(member, scope), {
    ...(access && { access }),
    ...transportOf(attributes, scope.report),
    ...flags(attributes, ['checked']),
    ...(tags.length > 0 && { tags }),
  });
}

/** An `fn`. */
export function methodSpec(member: Member, scope: Scope): Method<TypeRef> {
  const attributes = known(member, 'a method', [...METHOD_FLAGS, ...TRANSPORTS], scope.report);
  return Object.assign(signature(member, attributes, scope), {
    ...(member.type && member.type.text !== 'void' && { returns: scope.valueType(member.type) }),
    ...flags(attributes, METHOD_FLAGS),
  });
}

/** An `event`. */
export function eventSpec(member: Member, scope: Scope): ClassEvent<TypeRef> {
  if (member.type) scope.report(member.type, 'an event has no result');
  return signature(member, known(member, 'an event', TRANSPORTS, scope.report), scope);
}

function signature({ name, args = [], doc }: Member, attributes: Attribute[], scope: Scope): ClassEvent<TypeRef> {
  const names = args.map((argument) => argument.name.text);
  const params = new Map(doc?.params.map((param) => [param.name.text, param]));
  for (const [text, param] of params) {
    const message = `"${name.text}" has no argument "${text}".`;
    if (!names.includes(text)) scope.report(param.name, message + didYouMean(text, names), 'warning');
  }
  const specs = distinct(args, 'argument', scope.report).map((argument) => {
    if (argument.value) scope.report(argument.value, 'an argument cannot have a default');
    const text = params.get(argument.name.text)?.text;
    return { ...fieldSpec({ ...argument, value: undefined }, scope), ...(text && { doc: text }) };
  });
  const spec = { name: name.text, args: specs, ...transportOf(attributes, scope.report) };
  return scope.placed({ ...spec, ...(doc?.text && { doc: doc.text }) }, name);
}

function known({ attributes = [] }: Member, what: string, allowed: readonly string[], report: Report): Attribute[] {
  return attributes.filter((attribute) => {
    const { text, value } = attribute;
    if (!allowed.includes(text)) {
      const hint = didYouMean(text, allowed) || ` Its attributes are ${allowed.join(', ')}.`;
      report(attribute, `${what} has no attribute "${text}".${hint}`);
    } else if (text === 'tag' && !value) report(attribute, '"tag" needs a value, as in "tag: vital"');
    else if (text !== 'tag' && value) report(value, `"${text}" takes no value`);
    else return true;
    return false;
  });
}

function transportOf(attributes: readonly Attribute[], report: Report): { transport?: TransportMode } {
  const [first, ...others] = attributes.filter(({ text }) => TRANSPORTS.includes(text));
  for (const other of others) report(other, `there can be only one transport, and "${first!.text}" is given already`);
  return first ? { transport: first.text as TransportMode } : {};
}

function flags(attributes: readonly Attribute[], names: readonly string[]): Record<string, true> {
  return Object.fromEntries(attributes.filter(({ text }) => names.includes(text)).map(({ text }) => [text, true]));
}
