import type { Connection } from '../../gen/sen.components.wires.js';
import { conversionOf } from '../../runtime/types/convert.js';
import { unalias, type ConcreteType, type ValueType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';

/** Gives `undefined` for a value that the other end has nothing for. */
export type Adapter = (value: unknown) => unknown;

/** Converts between the types of two ends, and applies a wire's numbers. It throws if the types do not fit. */
export function adapterOf(from: ValueType, to: ValueType, { gain, offset, min, max }: Connection): Adapter {
  const misfit = (why = ''): SenError =>
    new SenError('invalid-type', `${described(from)} does not fit ${described(to)}${why}`);
  if (!fits(from, to, new Map())) throw misfit();
  const converter = (source: ValueType, target: ValueType): Adapter => {
    const { convert } = conversionOf(source, target);
    return (value) => convert(value, false);
  };
  if ([gain, offset, min, max].every((number) => number === null)) return converter(from, to);

  const target = coreOf(to);
  if (target.kind !== 'quantity' && !/^([uif]\d+|Duration)$/.test(target.name))
    throw misfit(' with gain, offset, min or max');
  const unit = target.kind === 'quantity' ? target.unit : target.name === 'Duration' ? 's' : undefined;
  const exact: ValueType = unit ? { kind: 'quantity', name: `f64 in ${unit}`, storage: 'f64', unit } : PRIMITIVES.f64;
  const [widen, narrow] = [converter(coreOf(from), exact), converter(exact, target)];
  return (value) => {
    if (value === null) return unalias(to).kind === 'optional' ? null : undefined;
    const scaled = (gain ?? 1) * (widen(value) as number) + (offset ?? 0);
    return narrow(Math.min(max ?? Infinity, Math.max(min ?? -Infinity, scaled)));
  };
}

// Stricter than between two versions of a type, where anything passes as text and missing fields take their defaults.
function fits(from: ValueType, to: ValueType, seen: Map<ValueType, Set<ValueType>>): boolean {
  if (seen.get(from)?.has(to)) return true;
  seen.set(from, (seen.get(from) ?? new Set<ValueType>()).add(to));
  if ((coreOf(from).name === 'string') !== (coreOf(to).name === 'string')) return false;
  const { flaws, parts } = conversionOf(from, to);
  return (
    flaws.every(({ kind }) => kind !== 'impossible' && kind !== 'missing') &&
    parts.every((part) => fits(part.from, part.to, seen))
  );
}

function coreOf(named: ValueType): ConcreteType {
  const type = unalias(named);
  return type.kind === 'optional' ? unalias(type.element) : type;
}

function described(named: ValueType): string {
  const type = unalias(named);
  return type.kind === 'quantity' && type.unit ? `${named.name} (${type.unit})` : named.name;
}
