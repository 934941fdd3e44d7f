import { toDegrees, toRadians, type LatLon } from '../../../../runtime/geo/earth.js';
import type { Catalog, Item } from './catalog.js';
import type { Clocks } from './clocks.js';
import { locatorOf, type Place } from './places.js';

/** A point of the Mercator projection, in degrees of the equator: `x` to the east and `y` to the north. */
export interface MapPoint {
  readonly x: number;
  readonly y: number;
}

/** An object on the map. With no heading of its own, it points the way that it has moved. */
export interface Marker extends MapPoint {
  readonly item: Item;
  readonly heading: number | undefined;
  /** The oldest point first. */
  readonly trail: readonly MapPoint[];
}

/** The projection has no poles. */
const HIGHEST_LATITUDE = 89.5;
const MOST_TRAILS = 300;
const TRAIL_POINTS = 120;
const TRAIL_STEP_MS = 500;
const NO_TRAIL: readonly MapPoint[] = [];

/** Projects a place. */
export function project({ latitude, longitude }: LatLon): MapPoint {
  const north = toRadians(Math.max(-HIGHEST_LATITUDE, Math.min(HIGHEST_LATITUDE, latitude)));
  return { x: longitude, y: toDegrees(Math.asinh(Math.tan(north))) };
}

/** The latitude at a `y` of the projection. */
export function latitudeAt(y: number): number {
  return toDegrees(Math.atan(Math.sinh(toRadians(y))));
}

/** A longitude, or a difference of two, within ±180°. */
export function wrapped(degrees: number): number {
  return degrees - 360 * Math.round(degrees / 360);
}

/** The objects that have a position. Trails grow also while the map is hidden. */
export class Tracks {
  readonly #catalog: Catalog;
  readonly #clocks: Clocks;
  #items: readonly Item[] = [];
  #version = '';
  #trails = new Map<Item, MapPoint[]>();
  #extendedAt = -Infinity;

  constructor(catalog: Catalog, clocks: Clocks) {
    this.#catalog = catalog;
    this.#clocks = clocks;
  }

  get count(): number {
    return this.#items.length;
  }

  /** Of a crowd, only the first and the selected one have trails. */
  sample(selected: Item | undefined): void {
    const { version } = this.#catalog;
    const hasNews = version !== this.#version;
    if (hasNews) [this.#version, this.#items] = [version, this.#catalog.where(locatorOf)];
    const isDue = performance.now() - this.#extendedAt >= TRAIL_STEP_MS;
    if (!isDue && !hasNews) return;
    if (isDue) this.#extendedAt = performance.now();
    const before = this.#trails;
    this.#trails = new Map();
    for (const item of new Set([...this.#items.slice(0, MOST_TRAILS), ...(selected ? [selected] : [])])) {
      const place = this.#placeOf(item);
      if (!place) continue;
      const [trail, point] = [before.get(item) ?? [], project(place)];
      const last = trail.at(-1);
      // A trail begins where its object is first seen, also between two steps.
      if (!last || (isDue && (point.x !== last.x || point.y !== last.y))) trail.push(point);
      if (trail.length > TRAIL_POINTS) trail.shift();
      this.#trails.set(item, trail);
    }
  }

  markers(): Marker[] {
    const markers: Marker[] = [];
    for (const item of this.#items) {
      const place = this.#placeOf(item);
      if (!place) continue;
      const { x, y } = project(place);
      const trail = this.#trails.get(item) ?? NO_TRAIL;
      const earlier = trail.at(-2);
      const course = earlier && toDegrees(Math.atan2(wrapped(x - earlier.x), y - earlier.y));
      markers.push({ item, x, y, trail, heading: Number.isFinite(place.heading) ? place.heading : course });
    }
    return markers;
  }

  #placeOf(item: Item): Place | undefined {
    return locatorOf(item.type)?.(item, this.#clocks);
  }
}
