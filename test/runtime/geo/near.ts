import fc from 'fast-check';
import { expect } from 'vitest';
import { distance, fromEuler, turnAngle } from '../../../runtime/geo/index.js';

export const SEEDED = { seed: 1278, numRuns: 200 };

export const v = (x, y, z) => ({ x, y, z });

// fc.double favours tiny numbers, and these tests want the whole range.
export const between = (min, max) => fc.integer({ min: 0, max: 1e9 }).map((n) => min + ((max - min) * n) / 1e9);
export const vectors = (size) =>
  fc.record({ x: between(-size, size), y: between(-size, size), z: between(-size, size) });
export const orientations = fc.record({
  psi: between(-3.14, 3.14),
  theta: between(-1.57, 1.57),
  phi: between(-3.14, 3.14),
});

export function expectNear(actual, expected, tolerance = 1e-9) {
  expect(distance(actual, expected), JSON.stringify({ actual, expected })).toBeLessThanOrEqual(tolerance);
}

export function expectSameOrientation(actual, expected, tolerance = 1e-11) {
  expect(turnAngle(fromEuler(actual), fromEuler(expected))).toBeLessThanOrEqual(tolerance);
}

/** The rows of the matrix from body to world axes, written out so that it owes nothing to quaternions. */
export function matrixOf({ psi, theta, phi }) {
  const [a, b, c] = [psi, theta, phi].map(Math.cos);
  const [d, e, f] = [psi, theta, phi].map(Math.sin);
  return [
    [a * b, a * e * f - d * c, a * e * c + d * f],
    [d * b, d * e * f + a * c, d * e * c - a * f],
    [-e, b * f, b * c],
  ];
}

export const times = (matrix, { x, y, z }) => v(...matrix.map((row) => row[0] * x + row[1] * y + row[2] * z));
