import { unalias, type Field, type ValueType } from '../../runtime/types/descriptors.js';

const MOST_LEAVES = 1024;
const counts = new WeakMap<ValueType, number>();

/** Whether a type cannot be spelt out leaf by leaf, as it contains itself or has too many. */
export function isTooLarge(type: ValueType): boolean {
  return leafCount(type) > MOST_LEAVES;
}

function leafCount(type: ValueType): number {
  if (!counts.has(type)) counts.set(type, Infinity).set(type, Math.max(1, count(type)));
  return counts.get(type) as number;
}

function count(named: ValueType): number {
  const sum = (fields: readonly Field[]): number => fields.reduce((total, { type }) => total + leafCount(type), 0);
  const type = unalias(named);
  if (type.kind === 'struct') return sum(type.fields);
  if (type.kind === 'variant') return 1 + sum(type.alternatives);
  if (type.kind === 'array') return Math.max(1, type.length) * leafCount(type.element);
  return 'element' in type ? leafCount(type.element) : 1;
}
