import { findAncestor, shortName, unalias } from '../types/descriptors.js';
import type { ConcreteType, EnumType, NumberName, StructType, ValueType, VariantType } from '../types/descriptors.js';
import { fixedSize, variantTag } from '../types/fixed-size.js';
import { memoize } from '../types/memoize.js';
import { INTEGER_RANGES, PRIMITIVES } from '../types/primitives.js';
import { didYouMean } from '../types/suggest.js';
import type { Operand, Scope } from './operand.js';
import { quoted } from './query-error.js';
import type { Step } from './syntax.js';

const GETTERS: Readonly<Record<NumberName, string>> = {
  u8: 'getUint8',
  i8: 'getInt8',
  u16: 'getUint16',
  i16: 'getInt16',
  u32: 'getUint32',
  i32: 'getInt32',
  u64: 'getBigUint64',
  i64: 'getBigInt64',
  f32: 'getFloat32',
  f64: 'getFloat64',
};

/** Where a value is: an offset in the row, or the source that gives a held value. */
type Place = number | string;

/** A value that a path has reached. */
interface Reached {
  readonly type: ConcreteType;
  readonly place: Place;
}

const keysOf = memoize((type: EnumType) => new Map(type.enumerators.map(({ name, key }) => [name, key])));

/** The operand for a property, or for a part of one. */
export function readPath(scope: Scope, [first, ...rest]: readonly [Step, ...Step[]]): Operand {
  const { at } = first;
  if (isIdentity(scope, first.name)) {
    if (rest[0]) throw scope.error(rest[0].at, `an object's ${first.name} has no fields.`);
    if (first.name === 'name') return { kind: 'string', code: 'r.name', guards: [], at };
    return { kind: 'integer', code: 'r.id', bound: Number.MAX_SAFE_INTEGER, guards: [], at };
  }
  const { slots, type } = scope.layout;
  const slot = slots.find(({ property }) => property.name === first.name);
  if (!slot) {
    const names = [...type.properties.map(({ name }) => name), 'name', 'id'];
    throw unknown(scope, first, `${type.name} has no property`, names);
  }
  scope.reads.add(slot.index);
  const guards: string[] = [];
  let reached = enter(scope, slot.property.type, slot.size < 0 ? `r.held[${slot.offset}].value` : slot.offset, guards);
  for (const step of rest) {
    const { type, place } = reached;
    if (type.kind === 'struct') reached = enterField(scope, type, place, step, guards);
    else if (type.kind === 'variant') reached = enterAlternative(scope, type, place, step, guards);
    else throw scope.error(step.at, `${type.name} has no fields, so it has no ${quoted(step.name)}.`);
  }
  return { ...readValue(scope, reached), type: reached.type, guards, at };
}

/** A property hides the object's own `name` or `id` only if the selected class has it, so all objects are read alike. */
function isIdentity({ query, layout }: Scope, name: string): boolean {
  if (name !== 'name' && name !== 'id') return false;
  const selected = query.className === undefined ? undefined : findAncestor(layout.type, query.className);
  return !selected?.properties.some((property) => property.name === name);
}

function unknown(scope: Scope, step: Step, lack: string, names: string[]): Error {
  return scope.error(step.at, `${lack} ${quoted(step.name)}.${didYouMean(step.name, names)}`);
}

/** Goes through aliases and optionals. */
function enter(scope: Scope, declared: ValueType, place: Place, guards: string[]): Reached {
  const passed = new Set<ConcreteType>();
  let type = unalias(declared);
  while (type.kind === 'optional' && !passed.has(type)) {
    passed.add(type);
    if (typeof place === 'number') guards.push(`${readNumber('u8', place++)} !== 0`);
    else {
      const variable = scope.variable();
      guards.push(`(${variable} = ${place}) != null`);
      place = variable;
    }
    type = unalias(type.element);
  }
  return { type, place };
}

function enterField(scope: Scope, type: StructType, place: Place, step: Step, guards: string[]): Reached {
  let offset = 0;
  for (const field of type.fields) {
    if (field.name === step.name) {
      const inner = typeof place === 'number' ? place + offset : `${place}[${scope.constant(field.name)}]`;
      return enter(scope, field.type, inner, guards);
    }
    offset += fixedSize(field.type) ?? 0;
  }
  const names = type.fields.map(({ name }) => name);
  throw unknown(scope, step, `${type.name} has no field`, names);
}

function enterAlternative(scope: Scope, type: VariantType, place: Place, step: Step, guards: string[]): Reached {
  const { alternatives } = type;
  const named = alternatives.find(({ name }) => name === step.name);
  const typed = alternatives.filter((alternative) => shortName(alternative.type.name) === step.name);
  const first = named ?? typed[0];
  if (!first) {
    const names = alternatives.flatMap((alternative) => [alternative.name, shortName(alternative.type.name)]);
    throw unknown(scope, step, `${type.name} has no alternative`, names);
  }
  const alike = typed.filter((alternative) => alternative.type.name === first.type.name);
  if (!named && alike.length < typed.length) {
    const names = typed.map(({ name }) => name).join(', ');
    throw scope.error(step.at, `${quoted(step.name)} names several types in ${type.name}. Write one of ${names}.`);
  }
  const tag = variantTag(type);
  const tests = (alike.includes(first) ? alike : [first]).map((alternative) =>
    typeof place === 'number'
      ? `${readNumber(tag, place)} === ${alternatives.indexOf(alternative)}`
      : `${place}.type === ${scope.constant(alternative.name)}`,
  );
  guards.push(`(${tests.join(' || ')})`);
  const inner = typeof place === 'number' ? place + (fixedSize(PRIMITIVES[tag]) ?? 0) : `${place}.value`;
  return enter(scope, first.type, inner, guards);
}

function readValue(scope: Scope, { type, place }: Reached): Omit<Operand, 'guards' | 'at'> {
  const held = typeof place === 'string';
  if (type.kind === 'quantity') return { ...readNumeric(type.storage, place), unit: type.unit };
  if (type.kind === 'enum') {
    if (held) return { kind: 'enum', code: `${scope.constant(keysOf(type))}.get(${place})` };
    const { code, rounded } = readNumeric(type.storage, place);
    return { kind: 'enum', code: rounded ?? code };
  }
  if (type.kind !== 'primitive') return { kind: 'composite', code: 'null' };
  switch (type.name) {
    case 'string':
      return { kind: 'string', code: `${place}` };
    case 'bool':
      return { kind: 'bool', code: held ? place : `(${readNumber('u8', place)} !== 0)` };
    case 'Duration':
    case 'TimeStamp':
      return { ...readNumeric('i64', place), kind: type.name };
    default:
      return readNumeric(type.name, place);
  }
}

function readNumeric(storage: NumberName, place: Place): Pick<Operand, 'kind' | 'code' | 'bound' | 'rounded'> {
  const code = typeof place === 'string' ? place : readNumber(storage, place);
  if (storage === 'f32' || storage === 'f64') return { kind: 'float', code };
  const bound = Number(INTEGER_RANGES[storage][1]) + 1;
  if (storage !== 'u64' && storage !== 'i64') return { kind: 'integer', code, bound };
  if (typeof place === 'string') return { kind: 'integer', code: `BigInt(${code})`, bound };
  const high = readNumber(storage === 'u64' ? 'u32' : 'i32', place + 4);
  return { kind: 'integer', code, bound, rounded: `(${high} * ${2 ** 32} + ${readNumber('u32', place)})` };
}

function readNumber(storage: NumberName, offset: number): string {
  return `v.${GETTERS[storage]}(o + ${offset}, true)`;
}
