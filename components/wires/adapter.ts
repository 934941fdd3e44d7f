import type { Connection } from '../../gen/sen.components.wires.js';
import { conversionOf } from '../../runtime/types/convert.js';
import { unalias, type ConcreteType, type ValueType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';

/** Gives `undefined` for a value that the other end has nothing for, and throws for one that it must not get. */
export type Adapter = (value: unknown) => unknown;

/** Converts between the types of two ends, and applies a wire's numbers. It throws if the types do not fit. */
export function adapterOf(from: ValueType, to: ValueType, { gain, offset, min, max }: Connection): Adapter {
  const misfit = (why = ''): SenError =>
    new SenError('invalid-type', `${described(from)} does not fit ${described(to)}${why}`);
  const converter = (source: ValueType, target: ValueType): Adapter => {
    const { convert } = conversionOf(source, target);
    return (value) => convert(value, false);
  };
  const needsSeconds = isDurationAndBare(from, to);
  if (!needsSeconds && !fits(from, to, new Map())) throw misfit();
  if (!needsSeconds && [gain, offset, min, max].every((number) => number === null)) return converter(from, to);

  const target = coreOf(to);
  if (!isNumber(target)) throw misfit(' with gain, offset, min or max');
  const unit = needsSeconds ? 's' : unitOf(target);
  const exact: ValueType = unit ? { kind: 'quantity', name: `f64 in ${unit}`, storage: 'f64', unit } : PRIMITIVES.f64;
  const [widen, narrow] = [converter(coreOf(from), exact), converter(exact, target)];
  return (value) => {
    if (value === null) return unalias(to).kind === 'optional' ? null : undefined;
    const scaled = (gain ?? 1) * (widen(value) as number) + (offset ?? 0);
    if (Number.isNaN(scaled) && (min ?? max) !== null) throw new SenError('invalid-value', 'NaN is within no limits');
    return narrow(Math.min(max ?? Infinity, Math.max(min ?? -Infinity, scaled)));
  };
}

function isNumber(type: ConcreteType): boolean {
  return type.kind === 'quantity' || /^([uif]\d+|Duration)$/.test(type.name);
}

function unitOf(type: ConcreteType): string | undefined {
  return type.kind === 'quantity' ? type.unit : type.name === 'Duration' ? 's' : undefined;
}

/** Between these, the conversion of types would count nanoseconds, where a wire counts seconds. */
function isDurationAndBare(from: ValueType, to: ValueType): boolean {
  const ends = [coreOf(from), coreOf(to)];
  return ends.some(({ name }) => name === 'Duration') && ends.some((type) => isNumber(type) && !unitOf(type));
}

// Stricter than between two versions of a type, where anything passes as text and missing fields take their defaults.
function fits(from: ValueType, to: ValueType, seen: Map<ValueType, Set<ValueType>>): boolean {
  if (seen.get(from)?.has(to)) return true;
  seen.set(from, (seen.get(from) ?? new Set<ValueType>()).add(to));
  if ((coreOf(from).name === 'string') !== (coreOf(to).name === 'string')) return false;
  if (isDurationAndBare(from, to)) return false;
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
