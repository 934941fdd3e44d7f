import type { ClassSpec, TypeRef, TypeSpec } from '../../runtime/types/specs.js';

/** A reference as STL spells it, with each name written by `named`. */
export function spell(ref: TypeRef, named: (name: string) => string, [open, close] = ['<', '>']): string {
  if (typeof ref === 'string') return named(ref);
  const bound = ref.kind === 'array' ? ref.length : ref.kind === 'sequence' ? ref.max : undefined;
  return `${ref.kind}${open}${spell(ref.element, named, [open, close])}${bound === undefined ? '' : `, ${bound}`}${close}`;
}

/** Tells classes and interfaces from the specs of values. */
export function isClassSpec(spec: TypeSpec): spec is ClassSpec {
  return spec.kind === 'class' || spec.kind === 'interface';
}

/** What a type extends and implements. */
export function ancestorsOf(spec: TypeSpec): string[] {
  return [
    ...('parent' in spec && spec.parent ? [spec.parent] : []),
    ...(isClassSpec(spec) ? (spec.interfaces ?? []) : []),
  ];
}
