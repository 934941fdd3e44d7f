import { shortName } from '../../runtime/types/descriptors.js';
import type {
  ClassEvent,
  ClassType,
  Field,
  Method,
  Named,
  NumberName,
  PrimitiveType,
  Property,
  Type,
} from '../../runtime/types/descriptors.js';
import { findUnit } from '../../runtime/types/units.js';

const KINDS = {
  enum: 0,
  quantity: 1,
  sequence: 2,
  array: 2,
  struct: 3,
  variant: 4,
  alias: 5,
  optional: 6,
  class: 7,
  interface: 7,
};
const CATEGORIES = { static: 'staticRW', static_no_config: 'staticRO', writable: 'dynamicRW', none: 'dynamicRO' };
const TRANSPORTS = { confirmed: 'confirmed', bestEffort: 'unicast' };

/** The name and the documentation of anything. */
export function described({ name, doc = '' }: Named): { name: string; description: string } {
  return { name, description: doc };
}

/** A type in the shape that Sen gives it. */
export function describeType(type: Type): object {
  if (type.kind === 'primitive') return described(type);
  const data = { type: KINDS[type.kind], value: dataOf(type) };
  return { ...described(type), name: shortName(type.name), qualifiedName: type.name, data };
}

function dataOf(type: Exclude<Type, PrimitiveType>): object {
  switch (type.kind) {
    case 'enum':
      return {
        enums: type.enumerators.map((one) => ({ ...described(one), key: one.key })),
        storageType: storageOf(type.storage),
      };
    case 'quantity': {
      const unit = findUnit(type.unit ?? '');
      return {
        elementType: { type: Number(type.storage.startsWith('f')), value: storageOf(type.storage) },
        unit: unit ? { name: unit.name, abbreviation: unit.abbreviation, category: unit.category } : null,
        minValue: type.min ?? null,
        maxValue: type.max ?? null,
      };
    }
    case 'sequence':
      return { elementType: type.element.name, maxSize: type.max ?? null, fixedSize: false };
    case 'array':
      return { elementType: type.element.name, maxSize: type.length, fixedSize: true };
    case 'struct':
      return { fields: type.fields.slice(type.parent?.fields.length).map(fieldOf), parent: type.parent?.name ?? '' };
    case 'variant':
      return {
        fields: type.alternatives.map(({ doc = '', type }, key) => ({ key, description: doc, type: type.name })),
      };
    case 'alias':
      return { aliasedType: type.target.name };
    case 'optional':
      return { type: type.element.name };
    default:
      return classData(type);
  }
}

function classData(type: ClassType): object {
  const parents = [...(type.parent ? [type.parent] : []), ...type.interfaces];
  const own = <Kind extends 'properties' | 'methods' | 'events'>(kind: Kind): ClassType[Kind][number][] =>
    type[kind].filter(({ name }) => !parents.some((parent) => parent[kind].some((one) => one.name === name)));
  return {
    properties: own('properties').map(propertyOf),
    methods: own('methods').map(methodOf),
    events: own('events').map((event) => callableOf(event, 'multicast')),
    constructor: methodOf({ name: 'constructor', args: own('properties').filter(({ access }) => access === 'static') }),
    parents: parents.map(({ name }) => name),
    isInterface: type.kind === 'interface',
  };
}

function storageOf(storage: NumberName): string {
  return `${storage.replace('i', 'int').replace('u', 'uint').replace('f', 'float')}Type`;
}

function fieldOf(field: Field): object {
  return { ...described(field), type: field.type.name };
}

function propertyOf(property: Property): object {
  const { access = 'none', transport, tags = [], checked = false } = property;
  return {
    ...fieldOf(property),
    category: CATEGORIES[access],
    transportMode: transport ? TRANSPORTS[transport] : 'multicast',
    tags,
    checkedSet: checked,
  };
}

function callableOf(member: ClassEvent, usualTransport: string): object {
  return {
    ...described(member),
    args: member.args.map(fieldOf),
    transportMode: member.transport ? TRANSPORTS[member.transport] : usualTransport,
  };
}

function methodOf(method: Method): object {
  return {
    ...callableOf(method, 'confirmed'),
    constness: method.const ? 'constant' : 'nonConstant',
    deferred: method.deferred ?? false,
    returnType: method.returns?.name ?? 'void',
    localOnly: method.local ?? false,
    propertyRelation: 'nonPropertyRelated',
  };
}
