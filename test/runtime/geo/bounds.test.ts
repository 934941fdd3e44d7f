import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as geo from '../../../runtime/geo/index.js';
import { between, expectNear, matrixOf, orientations, SEEDED, times, v, vectors } from './near.js';

const some = (item) => fc.array(item, { minLength: 1, maxLength: 60, size: 'max' });
const whole = fc.integer({ min: -2, max: 2 });
const turned = (sets) =>
  fc.tuple(sets, orientations).map(([points, angles]) => points.map((point) => times(matrixOf(angles), point)));

const SETS = Object.entries({
  random: some(vectors(100)),
  collinear: turned(some(between(-100, 100).map((x) => v(x, 7, 0)))),
  repeated: fc.array(vectors(100), { minLength: 1, maxLength: 4 }).chain((few) => some(fc.constantFrom(...few))),
  flat: turned(some(vectors(100).map(({ x, y }) => v(x, y, 3)))),
  'on a circle': turned(some(between(0, 7).map((angle) => v(Math.cos(angle), Math.sin(angle), 0)))),
  'on a sphere': some(orientations.map((angles) => times(matrixOf(angles), v(50, 0, 0)))),
  'on a grid': turned(some(fc.record({ x: whole, y: whole, z: whole }))),
  'close together in ECEF': some(vectors(5).map((point) => geo.add(point, v(4.2e6, 0.9e6, 4.7e6)))),
});

/**
 * A radius that no enclosing sphere can beat: the root of the variance of the points under any weights. Moving weight from the
 * nearest point to the farthest raises it to the radius of the minimal sphere.
 */
function lowerBound(points, enough) {
  const offsets = points.map((point) => geo.subtract(point, points[0]));
  const weights = points.map((_, i) => (i === 0 ? 1 : 0));
  let center = v(0, 0, 0);
  for (let round = 0; ; round++) {
    const squares = offsets.map((point) => geo.distance(point, center) ** 2);
    const far = squares.indexOf(Math.max(...squares));
    const near = squares.reduce((best, square, i) => (weights[i] > 0 && square < squares[best] ? i : best), far);
    const bound = Math.sqrt(squares.reduce((sum, square, i) => sum + square * weights[i], 0));
    if (bound >= enough || round === 200_000) return bound;
    const step = geo.subtract(offsets[far], offsets[near]);
    const moved = Math.min(weights[near], (squares[far] - squares[near]) / (2 * geo.dot(step, step)));
    weights[near] -= moved;
    weights[far] += moved;
    center = geo.add(center, geo.scale(step, moved));
  }
}

const outsideSphere = (points, { center, radius }) =>
  points.filter((point) => !(geo.distance(point, center) <= radius));

function outsideBox(points, { center, halfSize, rotation }) {
  return points.filter((point) => {
    const inBox = geo.rotate(geo.inverse(rotation), geo.subtract(point, center));
    return ![...'xyz'].every((axis) => Math.abs(inBox[axis]) <= halfSize[axis] + 1e-8);
  });
}

const volume = ({ x, y, z }) => x * y * z;
const sorted = ({ x, y, z }) => v(...[x, y, z].sort((a, b) => a - b));

// Shrinking a set of 60 points takes many minutes, so a failure is reported as it is found.
describe.each(SETS)('points that are %s', (_, sets) => {
  it('lie in both spheres, of which the minimal one cannot be smaller', () => {
    const property = fc.property(sets, (points) => {
      const [fast, minimal] = [geo.fastSphere(points), geo.minimalSphere(points)];
      expect(outsideSphere(points, fast)).toEqual([]);
      expect(outsideSphere(points, minimal)).toEqual([]);
      const nearly = minimal.radius * (1 - 1e-5);
      expect(lowerBound(points, nearly)).toBeGreaterThanOrEqual(nearly);
      expect(fast.radius).toBeGreaterThanOrEqual(minimal.radius - 1e-8);
      expect(fast.radius).toBeLessThanOrEqual(minimal.radius * 1.5 + 1e-8);
      expectNear(geo.minimalSphere(points.toReversed()).center, minimal.center, 1e-6);
    });
    fc.assert(property, { ...SEEDED, numRuns: 100, endOnFailure: true });
  });

  it('lie in both boxes, of which the oriented one is no larger', () => {
    const property = fc.property(sets, (points) => {
      const limit = (pick) => v(...[...'xyz'].map((axis) => pick(...points.map((point) => point[axis]))));
      const { min, max } = geo.axisAlignedBox(points);
      expectNear(min, limit(Math.min), 0);
      expectNear(max, limit(Math.max), 0);
      const box = geo.orientedBox(points);
      expect(outsideBox(points, box)).toEqual([]);
      expect(8 * volume(box.halfSize)).toBeLessThanOrEqual(volume(geo.subtract(max, min)) * (1 + 1e-6) + 1e-6);
    });
    fc.assert(property, { ...SEEDED, numRuns: 10, endOnFailure: true });
  });
});

it('finds the minimal sphere of a tetrahedron, of an obtuse triangle and of one point', () => {
  const { center, radius } = geo.minimalSphere([v(0, 0, 0), v(1, 1, 0), v(1, 0, 1), v(0, 1, 1)]);
  expect(radius ** 2).toBeCloseTo(0.75, 14);
  expectNear(center, v(0.5, 0.5, 0.5), 1e-15);
  expect(geo.minimalSphere([v(1, 1, 0), v(0, 0, 0), v(10, 0, 0)])).toEqual({ center: v(5, 0, 0), radius: 5 });
  expect(geo.minimalSphere([v(1, 2, 3)])).toEqual({ center: v(1, 2, 3), radius: 0 });
});

it('centres the minimal sphere exactly where a point lies barely outside a smaller one', () => {
  const points = [v(-100, 0, 0), v(100, 0, 0), v(0, 100.000001, 0)];
  for (const order of [points, points.toReversed()]) expectNear(geo.minimalSphere(order).center, v(0, 1e-6, 0), 1e-11);
});

it.each([v(1, 1, 1), v(1, 2, 3), v(1, 1, 50), v(0, 2, 2), v(0, 0, 4)])('finds a turned box of half size %o', (size) => {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => v(...[1, 2, 4].map((bit) => (bits & bit ? 1 : -1))));
  const property = fc.property(orientations, vectors(1000), some(vectors(1)), (angles, center, inside) => {
    const place = ({ x, y, z }) => geo.add(center, times(matrixOf(angles), v(x * size.x, y * size.y, z * size.z)));
    const box = geo.orientedBox([...inside, ...corners].map(place));
    expectNear(sorted(box.halfSize), size, 1e-6);
    expectNear(box.center, center, 1e-6);
  });
  fc.assert(property, { ...SEEDED, numRuns: 20 });
});

it('bounds 100,000 points in order on a sphere, the same way each time', () => {
  const points = Array.from({ length: 100_000 }, (_, i) => {
    const z = (2 * i + 1) / 100_000 - 1;
    return v(Math.sqrt(1 - z * z) * Math.cos(i * 2.4), Math.sqrt(1 - z * z) * Math.sin(i * 2.4), z);
  });
  const minimal = geo.minimalSphere(Object.freeze(points));
  expect(minimal.radius).toBeCloseTo(1, 10);
  expect(geo.minimalSphere(points)).toEqual(minimal);
  expect(outsideSphere(points, minimal)).toEqual([]);
  expect(outsideSphere(points, geo.fastSphere(points))).toEqual([]);
  expectNear(geo.centroid(points), v(0, 0, 0), 1e-4);
});

it('takes the centroid without losing digits far from the origin', () => {
  expect(geo.centroid([v(0, 0, 0), v(4, 0, 8), v(0, 2, 0), v(0, 2, 0)])).toEqual(v(1, 1, 2));
  const point = v(4200000.1, 900000.7, 4700000.3);
  expect(geo.centroid(Array(10_000).fill(point))).toEqual(point);
});

it.each(['centroid', 'axisAlignedBox', 'orientedBox', 'fastSphere', 'minimalSphere'])('%s refuses bad sets', (name) => {
  expect(() => geo[name]([])).toThrow('points: expected at least one, got none');
  expect(() => geo[name]([v(0, 0, 0), v(1, NaN, 2)])).toThrow('points[1]: expected finite numbers, got (1, NaN, 2)');
  expect(() => geo[name]([{ x: 1, y: 2 }])).toThrow('points[0]: expected finite numbers, got (1, 2, undefined)');
});
