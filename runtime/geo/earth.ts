import { compose, fromEuler, inverse, rotate, toEuler, type EulerAngles, type Rotation } from './rotation.js';
import { add, subtract, type Vector } from './vector.js';

/** A place on the WGS 84 ellipsoid, in degrees north and east. */
export interface LatLon {
  readonly latitude: number;
  readonly longitude: number;
}

/** A place and its `height` in metres above the ellipsoid, which is up to 107 m from mean sea level. */
export interface Geodetic extends LatLon {
  readonly height: number;
}

/** An attitude against the local horizon, in radians: clockwise from north, nose up, and right wing down. */
export interface Attitude {
  readonly heading: number;
  readonly pitch: number;
  readonly roll: number;
}

/** The ellipsoid's radius at the equator in metres, and its flattening. */
export const WGS84 = Object.freeze({ semiMajorAxis: 6378137, flattening: 1 / 298.257223563 });

const A = WGS84.semiMajorAxis;
const AXIS_RATIO = 1 - WGS84.flattening;
const E2 = 1 - AXIS_RATIO ** 2;

/** Degrees as radians. */
export function toRadians(degrees: number): number {
  return (degrees / 180) * Math.PI;
}

/** Radians as degrees. */
export function toDegrees(radians: number): number {
  return (radians / Math.PI) * 180;
}

function latitudeInRadians(latitude: number): number {
  if (!(Math.abs(latitude) <= 90)) throw new RangeError(`latitude: expected -90 to 90 degrees, got ${latitude}`);
  return toRadians(latitude);
}

/** The earth-centred, earth-fixed position of a place, in metres. */
export function geodeticToEcef({ latitude, longitude, height }: Geodetic): Vector {
  const north = latitudeInRadians(latitude);
  const east = toRadians(longitude);
  const sine = Math.sin(north);
  const normalRadius = A / Math.sqrt(1 - E2 * sine * sine);
  const fromAxis = (normalRadius + height) * Math.cos(north);
  return { x: fromAxis * Math.cos(east), y: fromAxis * Math.sin(east), z: (normalRadius * (1 - E2) + height) * sine };
}

/** The place of an ECEF position, to a micrometre from 3,000 km below the surface out to the moon. */
export function ecefToGeodetic({ x, y, z }: Vector): Geodetic {
  const fromAxis = Math.sqrt(x * x + y * y);
  if (fromAxis === 0) return { latitude: z < 0 ? -90 : 90, longitude: 0, height: Math.abs(z) - A * AXIS_RATIO };
  // Bowring's iteration, on the latitude as a direction (out, up), so that it needs no trigonometry.
  let out = fromAxis * (1 - E2);
  let up = z;
  for (let round = 0; round < 2; round++) {
    const reduced = Math.sqrt(out * out + up * up * (1 - E2));
    const cosine = out / reduced;
    const sine = (up * AXIS_RATIO) / reduced;
    // Within 43 km of the centre the normal can cross the axis, and an entity that nobody has placed yet is there.
    out = Math.abs(fromAxis - E2 * A * cosine * cosine * cosine) || fromAxis;
    up = z + ((E2 * A) / AXIS_RATIO) * sine * sine * sine;
  }
  const length = Math.sqrt(out * out + up * up);
  const sine = up / length;
  return {
    latitude: toDegrees(Math.atan2(up, out)),
    longitude: toDegrees(Math.atan2(y, x)),
    height: (fromAxis * out) / length + z * sine - A * Math.sqrt(1 - E2 * sine * sine),
  };
}

/** The rotation that takes a direction from north, east and down at a place to ECEF. */
export function nedRotation({ latitude, longitude }: LatLon): Rotation {
  return fromEuler({ psi: toRadians(longitude), theta: -latitudeInRadians(latitude) - Math.PI / 2, phi: 0 });
}

/** The ECEF position of a point that lies `x` metres north, `y` east and `z` down from `origin`. */
export function nedToEcef(origin: Geodetic, point: Vector): Vector {
  return add(geodeticToEcef(origin), rotate(nedRotation(origin), point));
}

/** How far north (`x`), east (`y`) and down (`z`) an ECEF position lies from `origin`. */
export function ecefToNed(origin: Geodetic, position: Vector): Vector {
  return rotate(inverse(nedRotation(origin)), subtract(position, geodeticToEcef(origin)));
}

/** The DIS orientation, which is against the ECEF axes, of an attitude at a place. */
export function attitudeToOrientation(place: LatLon, { heading, pitch, roll }: Attitude): EulerAngles {
  return toEuler(compose(nedRotation(place), fromEuler({ psi: heading, theta: pitch, phi: roll })));
}

/** The heading (within ±π), pitch and roll that a DIS orientation means at a place. */
export function orientationToAttitude(place: LatLon, orientation: EulerAngles): Attitude {
  const { psi, theta, phi } = toEuler(compose(inverse(nedRotation(place)), fromEuler(orientation)));
  return { heading: psi, pitch: theta, roll: phi };
}
