import { add, describeVector, scale, subtract, ZERO, type Vector } from './vector.js';

export type PointSet = readonly [Vector, ...Vector[]];

export function checkPoints(points: readonly Vector[]): asserts points is PointSet {
  if (points.length === 0) throw new RangeError('points: expected at least one, got none');
  const bad = points.findIndex(({ x, y, z }) => !(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z)));
  if (bad >= 0) throw new RangeError(`points[${bad}]: expected finite numbers, got ${describeVector(points[bad]!)}`);
}

/** The first of the items with the highest score. There must be an item. */
export function highest<T>(items: readonly T[], score: (item: T) => number): T {
  let best: T = items[0]!;
  let bestScore = -Infinity;
  for (const item of items) {
    const itemScore = score(item);
    if (itemScore > bestScore) {
      best = item;
      bestScore = itemScore;
    }
  }
  return best;
}

/** The mean of the points. */
export function centroid(points: readonly Vector[]): Vector {
  checkPoints(points);
  // A sum of offsets keeps the digits that a sum of ECEF positions would lose.
  const [origin] = points;
  const sum = points.reduce((total, point) => add(total, subtract(point, origin)), ZERO);
  return add(origin, scale(sum, 1 / points.length));
}
