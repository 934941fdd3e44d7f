import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as geo from '../../../runtime/geo/index.js';
import { expectNear, expectSameOrientation, matrixOf, orientations, SEEDED, times, v, vectors } from './near.js';

describe('vectors', () => {
  it('does the arithmetic', () => {
    const [a, b] = [v(1, 2, 3), v(4, -5, 6)];
    expect(geo.add(a, b)).toEqual(v(5, -3, 9));
    expect(geo.subtract(a, b)).toEqual(v(-3, 7, -3));
    expect(geo.scale(a, 2)).toEqual(v(2, 4, 6));
    expect(geo.dot(a, b)).toBe(12);
    expect(geo.cross(a, b)).toEqual(v(27, 6, -13));
    expect(geo.magnitude(v(2, 3, 6))).toBe(7);
    expect(geo.distance(a, v(3, 5, 9))).toBe(7);
    expect(geo.lerp(a, b, 0.25)).toEqual(v(1.75, 0.25, 3.75));
    expect(geo.angleBetween(v(2, 0, 0), v(-3, 3, 0))).toBeCloseTo(0.75 * Math.PI, 14);
    expect(geo.angleBetween(v(1, 0, 0), v(1, 1e-10, 0))).toBeCloseTo(1e-10, 20);
  });

  it('makes a unit vector of any size, and refuses one with no direction', () => {
    for (const size of [1e-200, 1, 1e200]) expectNear(geo.unit(v(3 * size, 0, -4 * size)), v(0.6, 0, -0.8), 1e-15);
    expect(() => geo.unit(v(0, 0, 0))).toThrow('expected a direction, got (0, 0, 0)');
    expect(() => geo.unit(v(NaN, 1, 0))).toThrow('got (NaN, 1, 0)');
  });

  it('clamps', () => {
    expect([-1, 2, 9].map((value) => geo.clamp(value, 0, 5))).toEqual([0, 2, 5]);
    expect(geo.clampMagnitude(v(6, 8, 0), 5)).toEqual(v(3, 4, 0));
    expect(geo.clampMagnitude(v(6, 8, 0), 11)).toEqual(v(6, 8, 0));
    expect(geo.clampMagnitude(v(0, 0, 0), 0)).toEqual(v(0, 0, 0));
    expect(() => geo.clamp(1, 5, 0)).toThrow('expected min <= max, got 5 and 0');
    expect(() => geo.clampMagnitude(v(1, 0, 0), -1)).toThrow('max: expected 0 or more');
  });
});

describe('rotations', () => {
  it('turns by the right hand', () => {
    expectNear(geo.rotate(geo.rotationAbout(v(0, 0, 5), Math.PI / 2), v(1, 0, 0)), v(0, 1, 0));
    expectNear(geo.rotate(geo.rotationAbout(v(1, 1, 1), (2 * Math.PI) / 3), v(1, 2, 3)), v(3, 1, 2));
    expect(geo.rotate(geo.NO_ROTATION, v(1, 2, 3))).toEqual(v(1, 2, 3));
  });

  it('rotates, composes and inverts as the matrices of the Euler angles do', () => {
    const property = fc.property(orientations, orientations, vectors(10), (outer, inner, point) => {
      const both = geo.compose(geo.fromEuler(outer), geo.fromEuler(inner));
      const expected = times(matrixOf(outer), times(matrixOf(inner), point));
      expectNear(geo.rotate(both, point), expected);
      expectNear(geo.rotate(geo.inverse(both), expected), point);
    });
    fc.assert(property, SEEDED);
  });

  it('gives the Euler angles back', () => {
    const property = fc.property(orientations, (angles) => {
      const { psi, theta, phi } = geo.toEuler(geo.fromEuler(angles));
      expectNear(v(psi, theta, phi), v(angles.psi, angles.theta, angles.phi));
    });
    fc.assert(property, SEEDED);
  });

  it.each([0, 1e-14, 1e-11, 1e-8, 1e-5])('keeps the attitude %s rad from straight up or down', (gap) => {
    for (const sign of [1, -1]) {
      const angles = { psi: 2.5, theta: sign * (Math.PI / 2 - gap), phi: -1.2 };
      const back = geo.toEuler(geo.fromEuler(angles));
      expectSameOrientation(back, angles);
      if (gap === 0) expect(back.phi).toBe(0);
    }
  });

  it('interpolates the short way round', () => {
    const [from, to] = [170, -170].map((degrees) => geo.rotationAbout(v(0, 0, 1), geo.toRadians(degrees)));
    expect(geo.toDegrees(geo.turnAngle(from, to))).toBeCloseTo(20, 10);
    expect(geo.toDegrees(geo.toEuler(geo.slerp(from, to, 0.25)).psi)).toBeCloseTo(175, 10);
    expect(geo.turnAngle(geo.slerp(from, from, 0.5), from)).toBe(0);
  });
});
