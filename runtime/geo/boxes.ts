import { checkPoints, highest } from './point-set.js';
import { compose, inverse, NO_ROTATION, rotate, rotationAbout, fromEuler, type Rotation } from './rotation.js';
import { add, cross, distance, dot, lerp, magnitude, scale, subtract, type Vector } from './vector.js';

/** A box whose edges follow the coordinate axes. */
export interface AxisAlignedBox {
  readonly min: Vector;
  readonly max: Vector;
}

/** A box that reaches `halfSize` from its centre along its own axes, which `rotation` takes to those of the points. */
export interface OrientedBox {
  readonly center: Vector;
  readonly halfSize: Vector;
  readonly rotation: Rotation;
}

const X_AXIS = { x: 1, y: 0, z: 0 };
const AXES = [X_AXIS, { x: 0, y: 1, z: 0 }, { x: 0, y: 0, z: 1 }];
const STEPS = [-1, 0, 1];
const DIRECTIONS = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z) => ({ x, y, z })))).filter(magnitude);
const MAX_ROUNDS = 8;

/** The smallest box around the points that follows the coordinate axes. */
export function axisAlignedBox(points: readonly Vector[]): AxisAlignedBox {
  checkPoints(points);
  return limitsIn(NO_ROTATION, points);
}

/**
 * A tight box around the points, never larger than the axis-aligned one. It is the best of a search, and not always the
 * smallest there is. Principal axes would be simpler, but they follow the density of the points, and a cube has none.
 */
export function orientedBox(points: readonly Vector[]): OrientedBox {
  checkPoints(points);
  const [origin] = points;
  const offsets = points.map((point) => subtract(point, origin));
  // The search sees only some outermost points. Each round adds those that are outermost in the best box so far.
  const outline = new Set<Vector>();
  let best = fit(NO_ROTATION, offsets);
  let latest = best;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const known = outline.size;
    for (const point of outermost(latest, offsets)) outline.add(point);
    if (outline.size === known) break;
    latest = fit(search([...outline], best.rotation), offsets);
    best = smallest([best, latest]);
  }
  return { ...best, center: add(origin, best.center) };
}

function limitsIn(rotation: Rotation, points: readonly Vector[]): AxisAlignedBox {
  const toBox = inverse(rotation);
  const min = { x: Infinity, y: Infinity, z: Infinity };
  const max = { x: -Infinity, y: -Infinity, z: -Infinity };
  for (const point of points) {
    const { x, y, z } = rotate(toBox, point);
    if (x < min.x) min.x = x;
    if (y < min.y) min.y = y;
    if (z < min.z) min.z = z;
    if (x > max.x) max.x = x;
    if (y > max.y) max.y = y;
    if (z > max.z) max.z = z;
  }
  return { min, max };
}

function fit(rotation: Rotation, points: readonly Vector[]): OrientedBox {
  const { min, max } = limitsIn(rotation, points);
  return { center: rotate(rotation, lerp(min, max, 0.5)), halfSize: scale(subtract(max, min), 0.5), rotation };
}

/** With a little thickness, flat boxes compare by their area and thin ones by their length. */
function padded({ halfSize }: OrientedBox): Vector {
  const padding = magnitude(halfSize) * 1e-9;
  return add(halfSize, { x: padding, y: padding, z: padding });
}

function smallest(boxes: readonly OrientedBox[]): OrientedBox {
  return highest(boxes, (box) => {
    const { x, y, z } = padded(box);
    return -x * y * z;
  });
}

/** The points that come nearest to each face, edge and corner of a box. */
function outermost(box: OrientedBox, points: readonly Vector[]): Vector[] {
  const size = padded(box);
  return DIRECTIONS.map(({ x, y, z }) => {
    const direction = rotate(box.rotation, { x: x / size.x, y: y / size.y, z: z / size.z });
    return highest(points, (point) => dot(point, direction));
  });
}

/** Tries the edges and the normal of a large triangle as an axis, and improves each box by turning it about its own axes. */
function search(points: readonly Vector[], start: Rotation): Rotation {
  const a = highest(points, magnitude);
  const b = highest(points, (point) => distance(point, a));
  const normalWith = (point: Vector): Vector => cross(subtract(b, a), subtract(point, a));
  const c = highest(points, (point) => magnitude(normalWith(point)));
  const axes = [subtract(b, a), subtract(c, a), subtract(c, b), normalWith(c)];
  const starts = [fit(start, points), ...axes.map((axis) => bestAbout(axis, points))];
  return smallest(starts.map((box) => improve(box, points))).rotation;
}

function improve(box: OrientedBox, points: readonly Vector[]): OrientedBox {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const { rotation } = box;
    const better = smallest([box, ...AXES.map((axis) => bestAbout(rotate(rotation, axis), points))]);
    if (better === box) break;
    box = better;
  }
  return box;
}

/** The smallest box with an edge along `axis`. Seen along it, one of the box's sides lies on the outline of the points. */
function bestAbout({ x, y, z }: Vector, points: readonly Vector[]): OrientedBox {
  const along = fromEuler({ psi: Math.atan2(y, x), theta: Math.atan2(-z, Math.hypot(x, y)), phi: 0 });
  const seen = points.map((point) => rotate(inverse(along), point)).sort((p, q) => p.y - q.y || p.z - q.z);
  const hull = [...halfHull(seen), ...halfHull([...seen].reverse())];
  const boxes = hull.map((corner, index) => {
    const side = subtract(hull.at(index - 1)!, corner);
    return fit(compose(along, rotationAbout(X_AXIS, Math.atan2(side.z, side.y))), points);
  });
  return smallest(boxes);
}

/** One chain of Andrew's convex hull, in the plane of y and z. */
function halfHull(sorted: readonly Vector[]): Vector[] {
  const chain: Vector[] = [];
  for (const point of sorted) {
    while (chain.length > 1 && cross(subtract(chain.at(-1)!, point), subtract(chain.at(-2)!, point)).x >= 0)
      chain.pop();
    chain.push(point);
  }
  return chain;
}
