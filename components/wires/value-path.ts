import { defaultValue } from '../../runtime/types/default-value.js';
import { unalias, type ValueType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { fieldOf } from '../../runtime/types/to-json.js';
import { numberInJson } from './json-part.js';

const MOST_ITEMS = 2 ** 20;

/** A field, an alternative or an index. */
export type Step = string | number;

/** A part of the values of a type. */
export interface Part {
  readonly type: ValueType;
  /** It gives `undefined` if the value has no such part now. */
  get(whole: unknown): unknown;
  /** A copy of the whole, with the part replaced. */
  set(whole: unknown, part: unknown): unknown;
}

/** Follows steps into a type. It throws if the type has no such part. */
export function partOf(type: ValueType, [step, ...rest]: readonly Step[]): Part {
  if (step === undefined) return { type, get: (whole) => whole, set: (_, part) => part };
  const steps = [step, ...rest];
  if (unalias(type).name === 'string' && steps.every((one) => typeof one === 'string' || one < MOST_ITEMS))
    return numberInJson(steps);
  const outer = stepInto(type, step);
  const inner = partOf(outer.type, rest);
  return {
    type: inner.type,
    get: (whole) => (outer.get(whole) === undefined ? undefined : inner.get(outer.get(whole))),
    set: (whole, part) => outer.set(whole, inner.set(outer.get(whole) ?? defaultValue(outer.type), part)),
  };
}

function stepInto(named: ValueType, step: Step): Part {
  const type = unalias(named);
  if (type.kind === 'optional') {
    const inner = stepInto(type.element, step);
    const set = (whole: unknown, part: unknown): unknown => inner.set(whole ?? defaultValue(type.element), part);
    return { type: inner.type, get: (whole) => (whole === null ? undefined : inner.get(whole)), set };
  }
  if (
    'element' in type &&
    typeof step === 'number' &&
    step < (type.kind === 'array' ? type.length : (type.max ?? MOST_ITEMS))
  ) {
    const set = (whole: unknown, part: unknown): unknown => {
      const items = whole as ArrayLike<unknown>;
      const length = Math.max(items.length, step + 1);
      return Array.from({ length }, (_, at) =>
        at === step ? part : at < items.length ? items[at] : defaultValue(type.element),
      );
    };
    return { type: type.element, get: (whole) => (whole as ArrayLike<unknown>)[step], set };
  }
  const parts = type.kind === 'struct' ? type.fields : type.kind === 'variant' ? type.alternatives : [];
  const field = parts.find(({ name }) => name === step);
  if (!field)
    throw new SenError(
      'not-found',
      `${named.name} has no part ${step}.${didYouMean(
        String(step),
        parts.map(({ name }) => name),
      )}`,
    );
  const { name } = field;
  if (type.kind === 'struct') {
    return {
      type: field.type,
      get: (whole) => fieldOf(whole as object, name),
      set: (whole, part) => ({ ...(whole as object), [name]: part }),
    };
  }
  const get = (whole: unknown): unknown =>
    fieldOf(whole as object, 'type') === name ? fieldOf(whole as object, 'value') : undefined;
  return { type: field.type, get, set: (_, value) => ({ type: name, value }) };
}
