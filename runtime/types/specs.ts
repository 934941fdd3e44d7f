import type {
  AliasType,
  ArrayType,
  ClassEvent,
  EnumType,
  Field,
  Method,
  Named,
  OptionalType,
  Property,
  QuantityType,
  SequenceType,
  VariantType,
} from './descriptors.js';

/** A built-in type's name, a qualified name, or an inline type. */
export type TypeRef =
  | string
  | { readonly kind: 'sequence'; readonly element: TypeRef; readonly max?: number }
  | { readonly kind: 'array'; readonly element: TypeRef; readonly length: number }
  | { readonly kind: 'optional'; readonly element: TypeRef };

/** A struct with its own fields only. */
export interface StructSpec extends Named {
  readonly kind: 'struct';
  readonly parent?: string;
  readonly fields: readonly Field<TypeRef>[];
}

/** A class or an interface with its own members only. */
export interface ClassSpec extends Named {
  readonly kind: 'class' | 'interface';
  readonly abstract?: boolean;
  readonly parent?: string;
  readonly interfaces?: readonly string[];
  readonly properties?: readonly Property<TypeRef>[];
  readonly methods?: readonly Method<TypeRef>[];
  readonly events?: readonly ClassEvent<TypeRef>[];
}

/**
 * A declared type as plain JSON, which names the types that it uses. Compilers make specs, generated code and the
 * wire carry them, and `linkTypes` turns them into descriptors.
 */
export type TypeSpec =
  | EnumType
  | QuantityType
  | SequenceType<TypeRef>
  | ArrayType<TypeRef>
  | OptionalType<TypeRef>
  | AliasType<TypeRef>
  | VariantType<TypeRef>
  | StructSpec
  | ClassSpec;
