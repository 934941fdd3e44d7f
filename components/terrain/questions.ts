// Each function gives a job for `Surface.answer`.
import type { GeodeticPoint } from '../../gen/netn.js';
import type { AzimElev, HatHot, LoS, Range, Sight } from '../../gen/terrain_server.js';
import { geodeticToEcef, nedRotation, toDegrees, toRadians, WGS84, type LatLon } from '../../runtime/geo/earth.js';
import { rotate } from '../../runtime/geo/rotation.js';
import { addScaled, angleBetween, dot, magnitude, scale, subtract, type Vector } from '../../runtime/geo/vector.js';
import { SenError } from '../../runtime/index.js';
import type { Place } from '../geo-reference/index.js';
import type { Overcast } from './clouds.js';
import { wrapLongitude } from './grid.js';
import { SightLine, type Outcome } from './sight-line.js';
import { groundAt, type Patch, type Surface } from './surface.js';

/** How a location looks: where to, and from how far above the ground. */
export interface Observer {
  readonly direction: AzimElev;
  readonly height: number;
}

const MATERIAL = { miss: 0, ground: 1, cloud: 2 } as const;
const ECCENTRICITY_SQUARED = WGS84.flattening * (2 - WGS84.flattening);

function positionOf({ latitude, longitude, altitude }: GeodeticPoint): Vector {
  return geodeticToEcef({ latitude, longitude, height: altitude });
}

/** The vector of length 1 that is `up` degrees above a plane, and `round` degrees from its x towards its y. */
function spherical(up: number, round: number): Vector {
  const flat = Math.cos(toRadians(up));
  return { x: flat * Math.cos(toRadians(round)), y: flat * Math.sin(toRadians(round)), z: Math.sin(toRadians(up)) };
}

function compass(degrees: number): number {
  return Math.fround(((degrees % 360) + 360) % 360) % 360;
}

function normalOf(patch: Patch, { latitude, longitude }: LatLon): AzimElev {
  const slope = patch.slopeAt(latitude, longitude);
  const flatness = 1 - ECCENTRICITY_SQUARED * Math.sin(toRadians(latitude)) ** 2;
  const metresPerDegree = toRadians(WGS84.semiMajorAxis) / Math.sqrt(flatness);
  const north = slope.north / ((metresPerDegree * (1 - ECCENTRICITY_SQUARED)) / flatness);
  const east = Math.abs(latitude) === 90 ? 0 : slope.east / (metresPerDegree * Math.cos(toRadians(latitude)));
  if (north === 0 && east === 0) return { azimuth: 0, elevation: 90 };
  const elevation = toDegrees(Math.atan2(1, Math.sqrt(north * north + east * east)));
  return { azimuth: compass(toDegrees(Math.atan2(-east, -north))), elevation };
}

/** The ground at a place. */
export function hatHotJob(surface: Surface, place: Place): () => HatHot {
  return () => {
    const { latitude, longitude, entity } = place;
    const patch = groundAt(surface, latitude, longitude);
    const hot = patch.heightAt(latitude, longitude);
    const point = { latitude, longitude, altitude: entity?.altitude ?? hot };
    return {
      point,
      hat: point.altitude - hot,
      hot,
      normalVector: normalOf(patch, place),
      materialCode: MATERIAL.ground,
    };
  };
}

function facing(outcome: Outcome, looking: AzimElev): AzimElev {
  if (outcome.kind === 'ground') return normalOf(outcome.patch, outcome.point);
  if (outcome.kind === 'miss') return { azimuth: 0, elevation: 0 };
  if (outcome.face === 'side') return { azimuth: compass(looking.azimuth + 180), elevation: 0 };
  return { azimuth: 0, elevation: outcome.face === 'top' ? 90 : -90 };
}

/** What an entity sees ahead, or an observer at a location. */
export function losJob(
  surface: Surface,
  place: Place,
  observer: Observer,
  range: Range,
  clouds: readonly Overcast[],
): () => LoS {
  const { latitude, longitude, entity } = place;
  const looking = entity ? { azimuth: entity.heading, elevation: entity.pitch } : observer.direction;
  const start = (): SightLine => {
    const ground = groundAt(surface, latitude, longitude).heightAt(latitude, longitude);
    const origin = positionOf({ latitude, longitude, altitude: entity?.altitude ?? ground + observer.height });
    const direction = rotate(nedRotation(place), spherical(-looking.elevation, looking.azimuth));
    return new SightLine(surface, { origin, direction, ...range }, clouds);
  };
  let line: SightLine | undefined;
  return () => {
    const outcome = (line ??= start()).follow();
    return {
      intersection: outcome.point,
      range: outcome.kind === 'miss' ? Infinity : outcome.distance,
      normalVector: facing(outcome, looking),
      materialCode: MATERIAL[outcome.kind],
    };
  };
}

/** Whether the ground lies between two points. */
export function sightJob(surface: Surface, from: GeodeticPoint, to: GeodeticPoint): () => Sight {
  const start = (): SightLine => {
    for (const { latitude, longitude } of [from, to]) groundAt(surface, latitude, longitude);
    const origin = positionOf(from);
    const span = subtract(positionOf(to), origin);
    const max = magnitude(span);
    return new SightLine(surface, { origin, direction: scale(span, max > 0 ? 1 / max : 0), min: 0, max });
  };
  let line: SightLine | undefined;
  return () => {
    const { kind, point } = (line ??= start()).follow();
    return kind === 'miss' ? { visible: true, hit: null } : { visible: false, hit: point };
  };
}

/** The ground at even steps along a great circle. */
export function profileJob(surface: Surface, from: LatLon, to: LatLon, samples: number): () => GeodeticPoint[] {
  const [first, last] = [spherical(from.latitude, from.longitude), spherical(to.latitude, to.longitude)];
  const angle = angleBetween(first, last);
  if (Math.PI - angle < 1e-6) {
    throw new SenError(
      'invalid-argument',
      'from and to are opposite on the globe, so no way between them is the shortest',
    );
  }
  const aside = addScaled(last, first, -dot(first, last));
  const onwards = scale(aside, 1 / (magnitude(aside) || 1));
  const placeOf = (index: number): LatLon => {
    if (index === 0 || index === samples - 1) return index === 0 ? from : to;
    const turned = (angle * index) / (samples - 1);
    const { x, y, z } = addScaled(scale(first, Math.cos(turned)), onwards, Math.sin(turned));
    return { latitude: toDegrees(Math.atan2(z, Math.sqrt(x * x + y * y))), longitude: toDegrees(Math.atan2(y, x)) };
  };
  const points: GeodeticPoint[] = [];
  return () => {
    while (points.length < samples) {
      const { latitude, longitude } = placeOf(points.length);
      const altitude = groundAt(surface, latitude, longitude).heightAt(latitude, longitude);
      points.push({ latitude, longitude: wrapLongitude(longitude), altitude });
    }
    return points;
  };
}
