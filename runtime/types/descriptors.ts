import { MAX_NESTING } from './limits.js';

/** A value in the JSON form. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** The built-in integer types. */
export type IntegerName = 'u8' | 'i8' | 'u16' | 'i16' | 'u32' | 'i32' | 'u64' | 'i64';
/** The built-in types that a quantity can be stored in. */
export type NumberName = IntegerName | 'f32' | 'f64';
/** All built-in value types. */
export type PrimitiveName = NumberName | 'bool' | 'string' | 'Duration' | 'TimeStamp';

/** What every type and member has. The name of a declared type is qualified: `demo.Point`. */
export interface Named {
  readonly name: string;
  readonly doc?: string;
}

/** A built-in value type. */
export interface PrimitiveType extends Named {
  readonly kind: 'primitive';
  readonly name: PrimitiveName;
}

/** One name of an enum, with its number. */
export interface Enumerator extends Named {
  readonly key: number;
}

/** A choice among names. */
export interface EnumType extends Named {
  readonly kind: 'enum';
  readonly storage: IntegerName;
  readonly enumerators: readonly Enumerator[];
}

/** A number with a unit, given by its abbreviation, and optional inclusive bounds. */
export interface QuantityType extends Named {
  readonly kind: 'quantity';
  readonly storage: NumberName;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
}

/** Any number of elements, up to `max`. Written inline, it is named as STL spells it: `sequence<f32>`. */
export interface SequenceType<Ref = ValueType> extends Named {
  readonly kind: 'sequence';
  readonly element: Ref;
  readonly max?: number;
}

/** Exactly `length` elements. */
export interface ArrayType<Ref = ValueType> extends Named {
  readonly kind: 'array';
  readonly element: Ref;
  readonly length: number;
}

/** An element or nothing. */
export interface OptionalType<Ref = ValueType> extends Named {
  readonly kind: 'optional';
  readonly element: Ref;
}

/** Another name for a type. */
export interface AliasType<Ref = ValueType> extends Named {
  readonly kind: 'alias';
  readonly target: Ref;
}

/** A struct's field, a variant's alternative, or an argument. `default` is in the JSON form. */
export interface Field<Ref = ValueType> extends Named {
  readonly type: Ref;
  readonly default?: Json;
}

/** A record. `fields` holds the inherited ones too, first. */
export interface StructType extends Named {
  readonly kind: 'struct';
  readonly parent?: StructType;
  readonly fields: readonly Field[];
}

/** One of several alternatives. An alternative's name is the `type` of the value: `{ type: 'Circle', value }`. */
export interface VariantType<Ref = ValueType> extends Named {
  readonly kind: 'variant';
  readonly alternatives: readonly Field<Ref>[];
}

/** Whether a reader that cannot keep up may miss something. Left out, the member's kind decides. */
export type TransportMode = 'confirmed' | 'bestEffort';

/** A property of a class. With no `access`, its owner changes it and others read it. */
export interface Property<Ref = ValueType> extends Field<Ref> {
  readonly access?: 'static' | 'static_no_config' | 'writable';
  readonly transport?: TransportMode;
  readonly checked?: boolean;
  readonly tags?: readonly string[];
}

/** An event of a class. */
export interface ClassEvent<Ref = ValueType> extends Named {
  readonly args: readonly Field<Ref>[];
  readonly transport?: TransportMode;
}

/** A method of a class. With no `returns`, it is void. */
export interface Method<Ref = ValueType> extends ClassEvent<Ref> {
  readonly returns?: Ref;
  readonly const?: boolean;
  readonly local?: boolean;
  readonly deferred?: boolean;
}

/** A class or an interface. The members include those of `parent`, first, and then those of `interfaces`. */
export interface ClassType extends Named {
  readonly kind: 'class' | 'interface';
  readonly abstract?: boolean;
  readonly parent?: ClassType;
  readonly interfaces: readonly ClassType[];
  readonly properties: readonly Property[];
  readonly methods: readonly Method[];
  readonly events: readonly ClassEvent[];
}

/** A type that a value can have. It may contain itself through a sequence, an optional or a variant. */
export type ValueType =
  | PrimitiveType
  | EnumType
  | QuantityType
  | SequenceType
  | ArrayType
  | OptionalType
  | AliasType
  | StructType
  | VariantType;

/** Any type. */
export type Type = ValueType | ClassType;

/** A value type that is not an alias. */
export type ConcreteType = Exclude<ValueType, AliasType>;

/** Follows aliases to the type that they stand for. */
export function unalias(type: ValueType): ConcreteType {
  while (type.kind === 'alias') type = type.target;
  return type;
}

/** The type that is left when aliases and optionals are taken off. */
export function coreOf(type: ValueType): ConcreteType {
  let core = unalias(type);
  for (let depth = 0; core.kind === 'optional' && depth < MAX_NESTING; depth++) core = unalias(core.element);
  return core;
}

/** Tells classes and interfaces from value types. */
export function isClass(type: Type): type is ClassType {
  return type.kind === 'class' || type.kind === 'interface';
}

/** Whether values of this type are a `Uint8Array`. */
export function isBytes(type: ValueType): boolean {
  const list = unalias(type);
  return (list.kind === 'sequence' || list.kind === 'array') && unalias(list.element).name === 'u8';
}

/** The class of that qualified name among a class, its ancestors and the interfaces that they implement. */
export function findAncestor(type: ClassType, name: string): ClassType | undefined {
  const family = new Set([type]);
  for (const member of family) {
    if (member.name === name) return member;
    if (member.parent) family.add(member.parent);
    for (const implemented of member.interfaces) family.add(implemented);
  }
  return undefined;
}

/** `a.b.Point` without its package. */
export function shortName(qualified: string): string {
  return qualified.includes('<') ? qualified : qualified.slice(qualified.lastIndexOf('.') + 1);
}

/** The package of `a.b.Point`. */
export function packageOf(qualified: string): string {
  return qualified.slice(0, Math.max(0, qualified.lastIndexOf('.')));
}
