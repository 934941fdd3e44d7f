import { shortName } from '../../runtime/types/descriptors.js';
import type { EnumType, NumberName, QuantityType, VariantType } from '../../runtime/types/descriptors.js';
import { INTEGER_RANGES, isIntegerName } from '../../runtime/types/primitives.js';
import type { ClassSpec, TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { allUnits, findUnit } from '../../runtime/types/units.js';
import { distinct, docOf, eventSpec, fieldSpec, methodSpec, propertySpec } from './members.js';
import { integerIn, numberOf } from './numbers.js';
import { UNKNOWN, type Scope } from './scope.js';
import type { Declaration, Member, Report } from './syntax.js';

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const BOUNDS = ['min', 'max'];

/** Turns a declaration into a spec, with every check that needs no other type's content. */
export function typeSpec(name: string, declaration: Declaration, scope: Scope): TypeSpec {
  const allowed = declaration.kind === 'quantity' ? BOUNDS : [];
  for (const attribute of declaration.attributes ?? []) {
    const message = `the unknown attribute "${attribute.text}" is ignored.${didYouMean(attribute.text, allowed)}`;
    if (!allowed.includes(attribute.text)) scope.report(attribute, message, 'warning');
  }
  return scope.placed({ ...bareSpec(name, declaration, scope), ...docOf(declaration) }, declaration.name);
}

function bareSpec(name: string, declaration: Declaration, scope: Scope): TypeSpec {
  const { kind, type, parents = [], members = [] } = declaration;
  if ((kind === 'enum' || kind === 'variant') && members.length === 0) {
    const what = kind === 'enum' ? 'enumerator' : 'alternative';
    if (!declaration.damaged)
      scope.report(declaration.name, `the ${kind} "${shortName(name)}" needs at least one ${what}`);
    return { kind: 'alias', name, target: UNKNOWN };
  }
  switch (kind) {
    case 'enum':
      return enumSpec(name, declaration, scope.report);
    case 'quantity':
      return quantitySpec(name, declaration, scope.report);
    case 'sequence':
    case 'array':
    case 'optional':
      return Object.assign({ kind, name }, scope.container(type!));
    case 'alias':
      return { kind, name, target: scope.valueType(type!) };
    case 'variant':
      return variantSpec(name, members, scope);
    case 'struct': {
      const parent = parents[0] && scope.base(parents[0], 'struct');
      const fields = distinct(members, 'field', scope.report).map((member) => fieldSpec(member, scope));
      return { kind, name, ...(parent && { parent }), fields };
    }
    case 'class':
    case 'interface':
      return classSpec(kind, name, declaration, scope);
  }
}

function enumSpec(name: string, { type, members = [] }: Declaration, report: Report): EnumType {
  const storage = type && isIntegerName(type.text) ? type.text : 'i64';
  if (type && type.text !== storage)
    report(type, `an enum is stored in an integer type such as u8, not "${type.text}"`);
  const [min, max] = INTEGER_RANGES[storage];
  const range = [min < -SAFE ? -SAFE : min, max > SAFE ? SAFE : max] as const;
  const owners = new Map<number, string>();
  // After a number that is wrong, those that follow from it are unknown.
  let key: number | undefined = -1;
  const enumerators = distinct(members, 'enumerator', report).map((member) => {
    const written = member.value ?? (key === undefined ? undefined : { ...member.name, text: String(key + 1) });
    key = written && integerIn(written, range, `the number of "${member.name.text}"`, report);
    if (key !== undefined && owners.has(key)) report(written!, `${key} is already the number of "${owners.get(key)}"`);
    else if (key !== undefined) owners.set(key, member.name.text);
    return { name: member.name.text, key: key ?? 0, ...docOf(member) };
  });
  return { kind: 'enum', name, storage, enumerators };
}

function quantitySpec(name: string, declaration: Declaration, report: Report): QuantityType {
  const { type, unit: written, attributes = [] } = declaration;
  const storage: NumberName = isIntegerName(type!.text) || type!.text === 'f32' ? type!.text : 'f64';
  if (type!.text !== storage) report(type!, `a quantity is stored in a number type such as f64, not "${type!.text}"`);
  const unit = written && findUnit(written.text)?.abbreviation;
  if (written && !unit) {
    const hint = didYouMean(
      written.text,
      allUnits().map(({ abbreviation }) => abbreviation),
    );
    report(written, `unknown unit "${written.text}": the quantity gets none.${hint}`, 'warning');
  }

  const bounds: { min?: number; max?: number } = {};
  const [least, most] = isIntegerName(storage) ? INTEGER_RANGES[storage].map(Number) : [];
  for (const attribute of attributes) {
    const { text: which, value } = attribute;
    if (which !== 'min' && which !== 'max') continue;
    const number = value?.kind === 'number' ? numberOf(value.text) + 0 : NaN;
    if (which in bounds) report(attribute, `"${which}" is given twice`);
    else if (Number.isNaN(number)) report(value ?? attribute, `"${which}" needs a plain number, as in "${which}: 10"`);
    else if (number < least! || number > most! || !Number.isFinite(storage === 'f32' ? Math.fround(number) : number)) {
      report(value!, `${value!.text} does not fit in ${storage}`);
    } else if (which === 'min' ? number > bounds.max! : number < bounds.min!) {
      report(value!, '"min" is greater than "max"');
    } else bounds[which] = number;
  }
  return { kind: 'quantity', name, storage, ...(unit && { unit }), ...bounds };
}

function variantSpec(name: string, members: readonly Member[], scope: Scope): VariantType<TypeRef> {
  const entries = members.map((member) => {
    const type = scope.valueType(member.type!);
    return { member, type, spelling: member.name === member.type ? spellingOf(type) : member.name.text };
  });
  const sharers = new Map<string, number>();
  for (const spelling of new Set(entries.map((entry) => entry.spelling))) {
    sharers.set(shortName(spelling), (sharers.get(shortName(spelling)) ?? 0) + 1);
  }
  const seen = new Set<string>();
  const alternatives = entries.map(({ member, type, spelling }) => {
    // Two packages may each give a type of one name.
    const tag = sharers.get(shortName(spelling))! > 1 ? spelling : shortName(spelling);
    if (seen.has(tag) && !tag.includes(UNKNOWN)) {
      const hint = member.name === member.type ? `. To hold a type twice, name it: "Other : ${tag}".` : '';
      scope.report(member.name, `the alternative "${tag}" is declared twice${hint}`);
    }
    seen.add(tag);
    return { name: tag, type, ...docOf(member) };
  });
  return { kind: 'variant', name, alternatives };
}

/** A type as STL spells it, with qualified names. */
export function spellingOf(type: TypeRef): string {
  if (typeof type === 'string') return type;
  const bound = type.kind === 'array' ? type.length : type.kind === 'sequence' ? type.max : undefined;
  return `${type.kind}<${spellingOf(type.element)}${bound === undefined ? '' : `, ${bound}`}>`;
}

function classSpec(kind: ClassSpec['kind'], name: string, declaration: Declaration, scope: Scope): ClassSpec {
  const { parents = [], interfaces: implemented = [], members = [] } = declaration;
  const [extended, ...surplus] = kind === 'class' ? parents : [];
  for (const word of surplus) scope.report(word, 'a class extends only one class, but may implement many interfaces');
  const parent = extended && scope.base(extended, 'class', '. Use "implements".');

  const interfaces = new Set<string>();
  for (const word of kind === 'class' ? implemented : [...parents, ...implemented]) {
    const found = scope.base(word, 'interface', kind === 'class' ? '. Use "extends".' : '');
    if (found && interfaces.has(found)) scope.report(word, `the interface "${word.text}" is named twice`);
    if (found) interfaces.add(found);
  }

  const own = (keyword: Member['kind'], what: string) =>
    distinct(
      members.filter((member) => member.kind === keyword),
      what,
      scope.report,
    );
  const lists = {
    interfaces: [...interfaces],
    properties: own('var', 'property').map((member) => propertySpec(member, scope)),
    methods: own('fn', 'method').map((member) => methodSpec(member, scope)),
    events: own('event', 'event').map((member) => eventSpec(member, scope)),
  };
  return {
    kind,
    name,
    ...(declaration.abstract && { abstract: true }),
    ...(parent && { parent }),
    ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
  };
}
