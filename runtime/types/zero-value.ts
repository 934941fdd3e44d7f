import { unalias, type ConcreteType, type Field, type QuantityType, type VariantType } from './descriptors.js';
import { memoize } from './memoize.js';
import type { ScalarType } from './scalar-input.js';

/** The input that a scalar takes when it is left out: zero or what is nearest to it, or the first enumerator. */
export function zeroInput(type: ScalarType): unknown {
  if (type.kind === 'enum') return type.enumerators[0]?.name;
  if (type.kind === 'quantity') return nearestToZero(type);
  if (type.name === 'string') return '';
  return type.name === 'bool' ? false : 0;
}

/** A variant's first alternative or, if that may hold the variant again, the first of those that end soonest. */
export const defaultAlternative = memoize((variant: VariantType): Field | undefined => {
  const [first] = variant.alternatives;
  if (!first || !reachable(unalias(first.type)).has(variant)) return first;
  const ending = new Set<ConcreteType>();
  const ends = (type: ConcreteType): boolean => ending.has(type);
  const family = [...reachable(variant)];
  for (;;) {
    const found = variant.alternatives.find(({ type }) => ends(unalias(type)));
    const next = family.filter(
      (type) => !ends(type) && (type.kind === 'variant' ? partsOf(type).some(ends) : partsOf(type).every(ends)),
    );
    if (found || next.length === 0) return found;
    for (const type of next) ending.add(type);
  }
});

function nearestToZero({ storage, min = -Infinity, max = Infinity }: QuantityType): number {
  const whole = storage !== 'f32' && storage !== 'f64';
  if (min > 0) return whole ? Math.ceil(min) : min;
  if (max < 0) return whole ? Math.floor(max) : max;
  return 0;
}

// The parts that a default may hold. That of a sequence or an optional holds none.
function partsOf(type: ConcreteType): ConcreteType[] {
  if (type.kind === 'struct') return type.fields.map((field) => unalias(field.type));
  if (type.kind === 'variant') return type.alternatives.map((alternative) => unalias(alternative.type));
  return type.kind === 'array' && type.length > 0 ? [unalias(type.element)] : [];
}

function reachable(start: ConcreteType): Set<ConcreteType> {
  const found = new Set([start]);
  for (const type of found) for (const part of partsOf(type)) found.add(part);
  return found;
}
