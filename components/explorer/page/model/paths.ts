import { readSlot } from '../../../../runtime/object/proxy.js';
import {
  coreOf,
  unalias,
  type ClassType,
  type ConcreteType,
  type ValueType,
} from '../../../../runtime/types/descriptors.js';
import { memoize } from '../../../../runtime/types/memoize.js';
import { fieldOf } from '../../../../runtime/types/to-json.js';
import type { Item } from './catalog.js';

/** A property's name, and then fields, alternatives and indexes. Optionals take no step. */
export type Path = readonly (string | number)[];

/** A value with its type, which is neither an alias nor a filled optional. */
export interface Typed {
  readonly type: ConcreteType;
  readonly value: unknown;
}

/** The value of a variant. */
export interface Choice<Value = unknown> {
  readonly type: string;
  readonly value: Value;
}

const indexesOf = memoize((type: ClassType) => new Map(type.properties.map(({ name }, index) => [name, index])));

/** Pairs a value with the type that it has at heart. */
export function typed(type: ValueType, value: unknown): Typed {
  return { type: value === null ? unalias(type) : coreOf(type), value };
}

/** What an object has at a path now, if its value has that part. */
export function readPath({ type, replica }: Item, path: Path): Typed | undefined {
  const slot = replica.class.slots[indexesOf(type).get(String(path[0])) ?? -1];
  let part = slot && typed(slot.property.type, readSlot(replica, slot));
  for (let at = 1; part && at < path.length; at++) part = partOf(part, path[at] as string | number);
  return part;
}

/** The committed value of a property that the object's class is known to have. */
export function read<Value>(item: Item, ...path: Path): Value {
  return readPath(item, path)?.value as Value;
}

/** One field, alternative or element of a value. */
export function partOf({ type, value }: Typed, step: string | number): Typed | undefined {
  if (type.kind === 'struct') {
    const field = type.fields.find(({ name }) => name === step);
    return field && typed(field.type, fieldOf(value as object, field.name));
  }
  if (type.kind === 'variant') {
    const chosen = (value as Choice).type === step ? type.alternatives.find(({ name }) => name === step) : undefined;
    return chosen && typed(chosen.type, (value as Choice).value);
  }
  if (type.kind !== 'sequence' && type.kind !== 'array') return undefined;
  const element = typeof step === 'number' ? (value as ArrayLike<unknown>)[step] : undefined;
  return element === undefined ? undefined : typed(type.element, element);
}

/** Whether values of this type can be plotted. */
export function isNumeric({ kind, name }: ConcreteType): boolean {
  return kind === 'quantity' || (kind === 'primitive' && !['bool', 'string', 'TimeStamp'].includes(name));
}

/** Nanoseconds as seconds. */
export function secondsOf(nanoseconds: bigint): number {
  return Number(nanoseconds) / 1e9;
}

/** A numeric value as a number. A duration is in seconds. */
export function numberOf(part: Typed | undefined): number | undefined {
  if (!part || !isNumeric(part.type)) return undefined;
  return part.type.name === 'Duration' ? secondsOf(part.value as bigint) : Number(part.value);
}
