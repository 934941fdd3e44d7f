import type { GeodeticQuadrangle, GeoReferenceVariant } from '../../gen/netn.js';
import { geodeticToEcef, toDegrees, toRadians, type LatLon } from '../../runtime/geo/earth.js';
import { add, cross, distance, dot, magnitude, scale, subtract, type Vector } from '../../runtime/geo/vector.js';
import { SenError } from '../../runtime/types/errors.js';

const MEAN_RADIUS = 6_371_008.8;

/** How far, in metres, something that is said of one location or entity reaches. */
export const VICINITY = 1000;

/** A reference that is fixed on the map. */
export type Area = Extract<GeoReferenceVariant, { type: `Geodetic${string}` }>;

/** Whether a reference is fixed on the map, and needs no look-up. */
export function isArea(ref: GeoReferenceVariant): ref is Area {
  return ref.type.startsWith('Geodetic');
}

/** The distance along the sea's surface, in metres. */
export function groundDistance(from: LatLon, to: LatLon): number {
  const chord = distance(onEllipsoid(from), onEllipsoid(to));
  return 2 * MEAN_RADIUS * Math.asin(Math.min(chord / (2 * MEAN_RADIUS), 1));
}

/** Throws 'invalid-argument', naming `path`, for a place that is not on the earth. */
export function checkPlace({ latitude, longitude }: LatLon, path: string): void {
  if (!(Math.abs(latitude) <= 90)) refuse(`${path}.latitude`, '-90 to 90 degrees', latitude);
  if (!(Math.abs(longitude) <= 360)) refuse(`${path}.longitude`, '-360 to 360 degrees', longitude);
}

/** Throws 'invalid-argument', naming `path`, for an area that is not on the earth or has no shape. */
export function checkArea({ type, value }: Area, path: string): void {
  switch (type) {
    case 'GeodeticLocation':
      return checkPlace(value, path);
    case 'GeodeticCircle':
      if (!(value.radius >= 0)) refuse(`${path}.radius`, '0 m or more', value.radius);
      return checkPlace(value.centerPoint, `${path}.centerPoint`);
    case 'GeodeticQuadrangle':
      checkPlace(value.point1, `${path}.point1`);
      return checkPlace(value.point2, `${path}.point2`);
    case 'GeodeticPolygon':
      if (value.length < 3) refuse(path, 'a polygon of 3 corners or more', value.length);
      return value.forEach((corner, index) => checkPlace(corner, `${path}[${index}]`));
  }
}

/** The middle of an area. That of a polygon is its centre of gravity. */
export function centreOf({ type, value }: Area): LatLon {
  switch (type) {
    case 'GeodeticLocation':
      return wrapped(value);
    case 'GeodeticCircle':
      return wrapped(value.centerPoint);
    case 'GeodeticQuadrangle': {
      const latitude = (value.point1.latitude + value.point2.latitude) / 2;
      return wrapped({ latitude, longitude: value.point1.longitude + widthOf(value) / 2 });
    }
    case 'GeodeticPolygon': {
      const { x, y, z } = centroidOf(value.map(upAt));
      return { latitude: toDegrees(Math.atan2(z, Math.hypot(x, y))), longitude: toDegrees(Math.atan2(y, x)) };
    }
  }
}

/** Whether a place lies in an area, or in the vicinity of a bare location. */
export function areaContains({ type, value }: Area, place: LatLon): boolean {
  switch (type) {
    case 'GeodeticLocation':
      return groundDistance(value, place) <= VICINITY;
    case 'GeodeticCircle':
      return groundDistance(value.centerPoint, place) <= value.radius;
    case 'GeodeticQuadrangle': {
      const { point1, point2 } = value;
      const width = widthOf(value);
      const west = width < 0 ? point2.longitude : point1.longitude;
      const eastwards = (((place.longitude - west) % 360) + 360) % 360;
      const betweenParallels = (place.latitude - point1.latitude) * (place.latitude - point2.latitude) <= 0;
      return betweenParallels && eastwards <= Math.abs(width);
    }
    case 'GeodeticPolygon':
      return surrounds(value.map(upAt), upAt(place));
  }
}

function refuse(path: string, expected: string, got: number): never {
  throw new SenError('invalid-argument', `${path}: expected ${expected}, got ${got}`);
}

function onEllipsoid({ latitude, longitude }: LatLon): Vector {
  return geodeticToEcef({ latitude, longitude, height: 0 });
}

function withinHalfTurn(degrees: number): number {
  return Math.abs(degrees) <= 180 ? degrees : degrees - 360 * Math.round(degrees / 360);
}

function wrapped({ latitude, longitude }: LatLon): LatLon {
  return { latitude, longitude: withinHalfTurn(longitude) };
}

// The corners come in no set order, so the box goes the shorter way round, unless it is given as the whole way.
function widthOf({ point1, point2 }: GeodeticQuadrangle): number {
  const width = point2.longitude - point1.longitude;
  return Math.abs(width) === 360 ? width : withinHalfTurn(width);
}

function upAt({ latitude, longitude }: LatLon): Vector {
  const [north, east] = [toRadians(latitude), toRadians(longitude)];
  return { x: Math.cos(north) * Math.cos(east), y: Math.cos(north) * Math.sin(east), z: Math.sin(north) };
}

function sumOf(vectors: readonly Vector[]): Vector {
  return vectors.reduce(add, { x: 0, y: 0, z: 0 });
}

function edgesOf(corners: readonly Vector[]): [Vector, Vector][] {
  return corners.map((corner, index) => [corner, corners[(index + 1) % corners.length] as Vector]);
}

function centroidOf(corners: readonly Vector[]): Vector {
  const mean = scale(sumOf(corners), 1 / corners.length);
  const triangles = edgesOf(corners).map(([a, b]) => ({
    middle: sumOf([mean, a, b]),
    area: dot(cross(subtract(a, mean), subtract(b, mean)), mean),
  }));
  const total = triangles.reduce((sum, { area }) => sum + area, 0);
  // Corners on one line enclose nothing but rounding errors.
  if (Math.abs(total) <= 1e-7 * Math.max(magnitude(subtract(corners[0] as Vector, mean)) ** 2, 1e-9)) return mean;
  return sumOf(triangles.map(({ middle, area }) => scale(middle, area / total)));
}

// Seen from inside, the corners go once round. They do so from the far side of the earth too, which the first test rules out.
function surrounds(corners: readonly Vector[], up: Vector): boolean {
  if (dot(sumOf(corners), up) <= 0) return false;
  const bearings = corners.map((corner) => cross(up, corner));
  const turned = edgesOf(bearings).reduce((sum, [a, b]) => sum + Math.atan2(dot(cross(a, b), up), dot(a, b)), 0);
  return Math.abs(turned) > Math.PI;
}
