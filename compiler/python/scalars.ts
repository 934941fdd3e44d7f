import { unalias } from '../../runtime/types/descriptors.js';
import type { PrimitiveName, PrimitiveType, QuantityType, ValueType } from '../../runtime/types/descriptors.js';
import type { Scope } from './scope.js';

/** The built-in type of a number, a truth value or a text. */
export function scalarName(name: PrimitiveName): string {
  return { f32: 'float', f64: 'float', bool: 'bool', string: 'str' }[name as string] ?? 'int';
}

/** The forms in which a script or a configuration may give one. Text holds a time, or a number with its unit. */
export function scalarInput(type: PrimitiveType | QuantityType, scope: Scope): string {
  const orText = (...types: string[]): string => scope.union([...types, scope.builtin('str')]);
  if (type.name === 'Duration') return orText(scope.datetime('timedelta'));
  if (type.name === 'TimeStamp') return orText(scope.datetime('datetime'), scope.datetime('timedelta'));
  if (type.kind === 'primitive') return scope.builtin(scalarName(type.name));
  const number = scope.builtin(scalarName(type.storage));
  return type.unit ? orText(number) : number;
}

/** What a reader should know of a number beyond its Python type. */
export function rangeNote(declared: ValueType): string | undefined {
  const type = unalias(declared);
  if (type.kind !== 'quantity') return undefined;
  const { unit, min, max } = type;
  const parts = [unit && `in ${unit}`, min !== undefined && `from ${min}`, max !== undefined && `up to ${max}`];
  return parts.some(Boolean) ? `A number ${parts.filter(Boolean).join(', ')}.` : undefined;
}
