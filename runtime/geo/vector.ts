/** A point or a direction in a right-handed frame. */
export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export const ZERO: Vector = Object.freeze({ x: 0, y: 0, z: 0 });

/** The sum `a + b`. */
export function add(a: Vector, b: Vector): Vector {
  return { x: a.x + b.x, y: a.y + b.y, z: a.z + b.z };
}

/** The difference `a - b`. */
export function subtract(a: Vector, b: Vector): Vector {
  return { x: a.x - b.x, y: a.y - b.y, z: a.z - b.z };
}

/** The vector times a number. */
export function scale(v: Vector, factor: number): Vector {
  return { x: v.x * factor, y: v.y * factor, z: v.z * factor };
}

export function addScaled(a: Vector, b: Vector, factor: number): Vector {
  return { x: a.x + b.x * factor, y: a.y + b.y * factor, z: a.z + b.z * factor };
}

/** The scalar product. */
export function dot(a: Vector, b: Vector): number {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/** The vector product `a × b`. */
export function cross(a: Vector, b: Vector): Vector {
  return { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x };
}

/** The length of a vector. */
export function magnitude(v: Vector): number {
  return Math.sqrt(dot(v, v));
}

/** The straight distance between two points. */
export function distance(a: Vector, b: Vector): number {
  return magnitude(subtract(a, b));
}

/** The vector of length 1 in the same direction. Throws a `RangeError` if there is no direction. */
export function unit(v: Vector): Vector {
  // Unlike a sum of squares, hypot neither overflows nor underflows.
  const length = Math.hypot(v.x, v.y, v.z);
  if (!(length > 0 && length < Infinity)) throw new RangeError(`expected a direction, got ${describeVector(v)}`);
  return { x: v.x / length, y: v.y / length, z: v.z / length };
}

/** The angle between two directions, from 0 to π. */
export function angleBetween(a: Vector, b: Vector): number {
  return Math.atan2(magnitude(cross(a, b)), dot(a, b));
}

/** The point that lies `fraction` of the way from `from` to `to`. */
export function lerp(from: Vector, to: Vector, fraction: number): Vector {
  return addScaled(scale(from, 1 - fraction), to, fraction);
}

/** The number from `min` to `max` that is nearest to `value`. */
export function clamp(value: number, min: number, max: number): number {
  if (!(min <= max)) throw new RangeError(`expected min <= max, got ${min} and ${max}`);
  return Math.min(Math.max(value, min), max);
}

/** The vector, shortened if it is longer than `max`. */
export function clampMagnitude(v: Vector, max: number): Vector {
  if (!(max >= 0)) throw new RangeError(`max: expected 0 or more, got ${max}`);
  const length = magnitude(v);
  return length > max ? scale(v, max / length) : v;
}

export function describeVector({ x, y, z }: Vector): string {
  return `(${x}, ${y}, ${z})`;
}
