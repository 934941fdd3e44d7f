import { checkPoints, highest, type PointSet } from './point-set.js';
import { add, addScaled, cross, distance, dot, lerp, magnitude, scale, subtract, ZERO, type Vector } from './vector.js';

/** A ball. */
export interface Sphere {
  readonly center: Vector;
  readonly radius: number;
}

const ROUNDING = 1e-12;
// This limit only ends a cycle that rounding could cause.
const MAX_PIVOTS = 500;

function farthest(points: readonly Vector[], from: Vector): Vector {
  return highest(points, (point) => distance(point, from));
}

/** The radius is measured, not derived, so that rounding leaves no point outside. */
function around(center: Vector, points: readonly Vector[]): Sphere {
  return { center, radius: distance(farthest(points, center), center) };
}

/** A sphere around the points by Ritter's method: four passes, and a little larger than it need be. */
export function fastSphere(points: readonly Vector[]): Sphere {
  checkPoints(points);
  const one = farthest(points, points[0]);
  const other = farthest(points, one);
  let center = lerp(one, other, 0.5);
  let radius = distance(one, other) / 2;
  for (const point of points) {
    const away = distance(point, center);
    if (away <= radius) continue;
    radius = (radius + away) / 2;
    center = lerp(center, point, 1 - radius / away);
  }
  return around(center, points);
}

/**
 * The smallest sphere around the points. This is Welzl's method with pivoting: the farthest point joins the at most four
 * that hold the sphere, until none is outside. So it needs neither a shuffle nor a recursion over the points.
 */
export function minimalSphere(points: readonly Vector[]): Sphere {
  checkPoints(points);
  const [origin] = points;
  const offsets = points.map((point) => subtract(point, origin));
  let held: HeldSphere = { center: ZERO, radius: 0, support: [ZERO] };
  for (let round = 0; round < MAX_PIVOTS; round++) {
    const pivot = farthest(offsets, held.center);
    if (distance(pivot, held.center) <= held.radius * (1 + ROUNDING)) break;
    held = including(pivot, held.support);
  }
  return around(add(origin, held.center), points);
}

interface HeldSphere extends Sphere {
  readonly support: PointSet;
}

/** The smallest sphere around `support` and a point outside their sphere, which by Welzl's lemma lies on the new one. */
function including(pivot: Vector, support: PointSet): HeldSphere {
  const all = [pivot, ...support];
  const candidates: HeldSphere[] = [];
  for (let subset = 1; subset < 1 << support.length; subset++) {
    const others = support.filter((_, index) => subset & (1 << index));
    const offset = innerCircumcenter(others.map((point) => subtract(point, pivot)));
    if (offset) candidates.push({ center: add(pivot, offset), radius: magnitude(offset), support: [pivot, ...others] });
  }
  // The right one leaves no point outside. Comparing radii would not do, as they differ by less than rounding.
  return highest(candidates, ({ center, radius }) => radius - around(center, all).radius);
}

/**
 * The centre of the smallest sphere through the origin and the ends of the edges, if it lies between them. Otherwise fewer
 * of them hold a smaller sphere. Flat and repeated sets fail the same test, with weights that are huge or NaN.
 */
function innerCircumcenter(edges: readonly Vector[]): Vector | null {
  const [a, b, c, tooMany] = edges;
  if (!a || tooMany) return null;
  if (!b) return scale(a, 0.5);
  const third = c ?? cross(a, b);
  const volume = dot(a, cross(b, third));
  const duals = [cross(b, third), cross(third, a), cross(a, b)].map((dual) => scale(dual, 1 / volume));
  const center = edges.reduce((sum, edge, index) => addScaled(sum, duals[index]!, dot(edge, edge) / 2), ZERO);
  const weights = edges.map((_, index) => dot(center, duals[index]!));
  const total = weights.reduce((sum, weight) => sum + weight);
  return total <= 1 + ROUNDING && weights.every((weight) => weight >= -ROUNDING) ? center : null;
}
