import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as geo from '../../../runtime/geo/index.js';
import { between, expectNear, matrixOf, orientations, SEEDED, times, v, vectors } from './near.js';

const at = (latitude, longitude, height = 0) => ({ latitude, longitude, height });
const places = (heights) => fc.tuple(between(-90, 90), between(-180, 180), heights).map((parts) => at(...parts));

// From PROJ, by `gdaltransform -s_srs EPSG:4979 -t_srs EPSG:4978`.
it.each([
  [at(0, 0, 0), v(6378137, 0, 0)],
  [at(48.3538, 11.7861, 453), v(4157168.82075411, 867425.31955184, 4743448.24192507)],
  [at(-33.393, -70.7858, 10000), v(1757055.29865633, -5041552.04328337, -3495935.7166356)],
  [at(89.999, -135, -50), v(-78.9789532928763, -78.9789532928764, 6356702.31327047)],
  [at(-12.5, 179.9, 35786000), v(-41165592.5308736, 71847.5857732491, -9116963.131406)],
])('converts %o as PROJ does', (place, position) => {
  expectNear(geo.geodeticToEcef(place), position, 1e-6);
  const { latitude, longitude, height } = geo.ecefToGeodetic(position);
  expectNear(v(latitude, longitude, 0), v(place.latitude, place.longitude, 0), 1e-11);
  expect(height).toBeCloseTo(place.height, 6);
});

it.each([
  [-3e6, -1e4],
  [-1e4, 1e5],
  [1e5, 4e7],
  [4e7, 4e8],
])('returns to a micrometre at heights from %d to %d m', (low, high) => {
  const property = fc.property(places(between(low, high)), (place) => {
    const position = geo.geodeticToEcef(place);
    expectNear(geo.geodeticToEcef(geo.ecefToGeodetic(position)), position, 1e-6);
  });
  fc.assert(property, SEEDED);
});

it('has an answer on the axis and near the centre', () => {
  expect(geo.ecefToGeodetic(v(0, 0, -6356852.314245))).toEqual(at(-90, 0, expect.closeTo(100, 5)));
  for (const position of [v(0, 0, 0), v(1, 0, 0), v(1000, 2000, -5), v(42697.67270718, 0, 0)]) {
    const { latitude, height } = geo.ecefToGeodetic(position);
    expect(Math.abs(latitude)).toBeLessThanOrEqual(90);
    expect(height).toBeLessThan(-6.3e6);
  }
});

it('refuses a latitude beyond the pole', () => {
  expect(() => geo.geodeticToEcef(at(120, 45))).toThrow('latitude: expected -90 to 90 degrees, got 120');
  expect(() => geo.nedRotation(at(NaN, 0))).toThrow('got NaN');
});

it('points north, east and down where latitude and longitude rise and height falls', () => {
  for (const origin of [at(48, 11, 500), at(-33, -70), at(0, 180)]) {
    const towards = (change) => geo.unit(geo.ecefToNed(origin, geo.geodeticToEcef({ ...origin, ...change })));
    expectNear(towards({ latitude: origin.latitude + 1e-5 }), v(1, 0, 0), 1e-6);
    expectNear(towards({ longitude: origin.longitude + 1e-5 }), v(0, 1, 0), 1e-6);
    expectNear(towards({ height: origin.height - 10 }), v(0, 0, 1), 1e-6);
  }
});

it('converts points and attitudes to ECEF and back', () => {
  const property = fc.property(places(between(0, 1e4)), vectors(1e5), orientations, (origin, point, angles) => {
    expectNear(geo.ecefToNed(origin, geo.nedToEcef(origin, point)), point, 1e-8);
    const orientation = geo.attitudeToOrientation(origin, {
      heading: angles.psi,
      pitch: angles.theta,
      roll: angles.phi,
    });
    const expected = geo.rotate(geo.nedRotation(origin), times(matrixOf(angles), point));
    expectNear(times(matrixOf(orientation), point), expected, 1e-6);
    const { heading, pitch, roll } = geo.orientationToAttitude(origin, orientation);
    expectNear(v(heading, pitch, roll), v(angles.psi, angles.theta, angles.phi), 1e-8);
  });
  fc.assert(property, SEEDED);
});
