import type { GeodeticPoint } from '../../gen/netn.js';
import { ecefToGeodetic } from '../../runtime/geo/earth.js';
import { addScaled, type Vector } from '../../runtime/geo/vector.js';
import { enterCloud, type CloudHit, type Overcast } from './clouds.js';
import { wrapLongitude } from './grid.js';
import { crossPatch, NUDGE, pointOn, type Leg } from './ground-hit.js';
import type { Patch, Surface } from './surface.js';

/** A straight line in ECEF, with mean sea level taken as the ellipsoid. `direction` has length 1. */
export interface Ray {
  readonly origin: Vector;
  readonly direction: Vector;
  /** The stretch to test, in metres from the origin. */
  readonly min: number;
  readonly max: number;
}

/** What a ray meets first, with the point and its distance. A miss is at the ray's end. */
export type Outcome = { readonly point: GeodeticPoint; readonly distance: number } & (
  | { readonly kind: 'miss' }
  | { readonly kind: 'ground'; readonly patch: Patch }
  | { readonly kind: 'cloud'; readonly face: CloudHit['face'] }
);

/** How far, in metres, a leg may stray from the true line. */
const STRAY = 0.005;
/** Above the highest mountain on earth a line needs no data. */
const ABOVE_ALL_GROUND = 8900;

/** A ray on its way. It keeps its progress, so `follow` goes on where a missing tile interrupted it. */
export class SightLine {
  readonly #surface: Surface;
  readonly #ray: Ray;
  readonly #clouds: readonly Overcast[];
  readonly #ceiling: number;
  #leg: Leg;
  #distance: number;

  constructor(surface: Surface, ray: Ray, clouds: readonly Overcast[] = []) {
    this.#surface = surface;
    this.#ray = ray;
    this.#clouds = clouds;
    this.#ceiling = clouds.reduce((highest, { top }) => Math.max(highest, top), surface.ceiling);
    this.#distance = ray.min;
    this.#leg = this.#legFrom(ray.min, this.#pointAt(ray.min));
  }

  /** Throws if the line comes to a void or the end of the data before it hits anything. */
  follow(): Outcome {
    const { max } = this.#ray;
    for (;;) {
      const leg = this.#leg;
      const isClear = leg.from.altitude > this.#ceiling + 1;
      const outcome = isClear ? undefined : this.#followLeg(leg);
      if (outcome) return outcome;
      if (leg.end >= max || (isClear && leg.rate.altitude > 0)) {
        return { kind: 'miss', point: this.#pointAt(max), distance: max };
      }
      this.#distance = leg.end;
      this.#leg = this.#legFrom(leg.end, isClear ? this.#pointAt(leg.end) : wrapped(pointOn(leg, leg.end)));
    }
  }

  #followLeg(leg: Leg): Outcome | undefined {
    let cloud: CloudHit | undefined;
    for (const layer of this.#clouds) {
      const entry = enterCloud(layer, leg);
      if (entry && entry.distance < (cloud?.distance ?? Infinity)) cloud = entry;
    }
    const ground = this.#findGround(cloud ? { ...leg, end: cloud.distance } : leg);
    return ground ?? (cloud && { kind: 'cloud', ...cloud, point: wrapped(pointOn(leg, cloud.distance)) });
  }

  #findGround(leg: Leg): Outcome | undefined {
    do {
      const { latitude, longitude, altitude } = pointOn(leg, Math.min(this.#distance + NUDGE, leg.end));
      const patch = this.#surface.patchAt(latitude, longitude);
      if (!patch) {
        if (Math.min(altitude, pointOn(leg, leg.end).altitude) > ABOVE_ALL_GROUND) return undefined;
        throw this.#surface.noHeightAt(latitude, wrapLongitude(longitude));
      }
      const { hit, distance } = crossPatch(patch, leg, this.#distance);
      if (hit) return { kind: 'ground', patch, distance, point: wrapped(pointOn(leg, distance)) };
      this.#distance = distance;
    } while (leg.end - this.#distance > NUDGE);
    return undefined;
  }

  // A chord of length s strays s² / 8r from a circle, and the tightest one here is the parallel.
  #legFrom(start: number, from: GeodeticPoint): Leg {
    const { origin, direction, max } = this.#ray;
    const { x, y } = addScaled(origin, direction, start);
    const clearance = from.altitude - this.#ceiling;
    const length = clearance > 1 ? clearance : Math.max(Math.sqrt(8 * STRAY * Math.sqrt(x * x + y * y)), 0.1);
    const end = Math.min(start + length, max);
    const to = this.#pointAt(end);
    const perMetre = end > start ? 1 / (end - start) : 0;
    const rate = {
      latitude: (to.latitude - from.latitude) * perMetre,
      longitude: wrapLongitude(to.longitude - from.longitude) * perMetre,
      altitude: (to.altitude - from.altitude) * perMetre,
    };
    return { from, rate, start, end };
  }

  #pointAt(distance: number): GeodeticPoint {
    const { latitude, longitude, height } = ecefToGeodetic(addScaled(this.#ray.origin, this.#ray.direction, distance));
    return { latitude, longitude, altitude: height };
  }
}

function wrapped({ latitude, longitude, altitude }: GeodeticPoint): GeodeticPoint {
  return { latitude, longitude: wrapLongitude(longitude), altitude };
}
