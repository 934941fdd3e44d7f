import type { GeoReferenceVariant } from '../../gen/netn.js';
import { ecefToGeodetic, orientationToAttitude, toDegrees, type LatLon } from '../../runtime/geo/earth.js';
import { SenError, type Api } from '../../runtime/index.js';
import { areaContains, centreOf, checkArea, groundDistance, isArea, VICINITY } from './areas.js';
import { Entities, labelOf } from './entities.js';
import { geoidHeight } from './geoid.js';

export { checkPlace, groundDistance, isArea } from './areas.js';
export { geoidHeight } from './geoid.js';

const DEEPEST = -100_000;

/** Where a reference is now, in degrees. The longitude is within ±180. */
export interface Place extends LatLon {
  /** Only an entity has a height and a direction. */
  readonly entity?: {
    /** In metres above mean sea level. */
    readonly altitude: number;
    /** In degrees clockwise from north, from 0 to 360. */
    readonly heading: number;
    /** In degrees above the horizon. */
    readonly pitch: number;
  };
}

/** Says where a `netn.GeoReferenceVariant` is. Make it in `registered`: it follows the bus while that `api` lives. */
export class GeoReferences {
  readonly #entities: Entities;

  constructor(api: Api, bus: string) {
    this.#entities = new Entities(api, bus);
  }

  /** A location, the centre of an area, or an entity dead-reckoned to this cycle. Throws a `SenError` that names `path`. */
  resolve(ref: GeoReferenceVariant, path = 'ref'): Place {
    if (isArea(ref)) {
      checkArea(ref, path);
      return centreOf(ref);
    }
    if (ref.type === 'string') {
      throw new SenError(
        'not-implemented',
        `${path}: GML features are not known. Give a location, an area or an entity.`,
      );
    }
    const { position, orientation } = this.#entities.motionOf(ref);
    const { latitude, longitude, height } = ecefToGeodetic(position);
    if (!(height > DEEPEST && height < Infinity)) {
      const found = `its worldLocation is (${position.x}, ${position.y}, ${position.z})`;
      throw new SenError('invalid-state', `the entity with ${labelOf(ref)} has no place on the earth: ${found}`);
    }
    const place = { latitude, longitude };
    const { heading, pitch } = orientationToAttitude(place, orientation);
    const altitude = height - geoidHeight(place);
    return { ...place, entity: { altitude, heading: (toDegrees(heading) + 360) % 360, pitch: toDegrees(pitch) } };
  }

  /**
   * Whether a condition's `geoReference` reaches a point. None reaches everywhere, an area reaches all heights, and an
   * entity the sphere of its vicinity. One that cannot be resolved reaches nowhere.
   */
  covers(ref: GeoReferenceVariant | null, point: LatLon & { readonly altitude: number }): boolean {
    if (ref === null) return true;
    try {
      if (isArea(ref)) {
        checkArea(ref, 'geoReference');
        return areaContains(ref, point);
      }
      const place = this.resolve(ref);
      return Math.hypot(groundDistance(place, point), (place.entity?.altitude ?? 0) - point.altitude) <= VICINITY;
    } catch (error) {
      if (error instanceof SenError) return false;
      throw error;
    }
  }
}
