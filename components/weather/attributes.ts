import type * as netn from '../../gen/netn.js';
import type { LatLon } from '../../runtime/geo/earth.js';

/** A place, and a height in metres above mean sea level. */
export interface Point extends LatLon {
  readonly altitude: number;
}

/** All that can be said of air, ground and water, by NETN's names. Null is not known. */
export type Attributes = Omit<
  netn.LandSurfaceCondition &
    netn.TroposphereLayerCondition &
    netn.WaterSurfaceCondition &
    netn.SubsurfaceLayerCondition,
  'eventId' | 'environmentObjectId' | 'geoReference' | 'status'
>;

/** The name of an attribute. */
export type Attribute = keyof Attributes;

const AIR = [
  'temperature',
  'wind',
  'precipitation',
  'haze',
  'humidity',
  'barometricPressure',
  'visibilityRange',
] as const;

/** The attributes of each NETN condition class, which are those of the matching answer too. */
export const ATTRIBUTES = {
  Weather: AIR,
  LandSurface: [...AIR, 'snow', 'moisture', 'iceCondition'],
  TroposphereLayer: [...AIR, 'cloud'],
  WaterSurface: [...AIR, 'seaState', 'salinity', 'tide', 'ice', 'current', 'wave', 'swell'],
  SubsurfaceLayer: ['temperature', 'current', 'salinity', 'bottomType'],
} as const satisfies Record<string, readonly Attribute[]>;

/** One of the five things that can be asked for, and published. */
export type Kind = keyof typeof ATTRIBUTES;

/** What a request asks. Only the two kinds of layer have a `layer`. */
export interface Question<K extends Kind = Kind> {
  readonly kind: K;
  readonly ref: netn.GeoReferenceVariant;
  readonly layer?: netn.LayerStruct;
}

/** The attributes of a kind. */
export type Answer<K extends Kind> = Pick<Attributes, (typeof ATTRIBUTES)[K][number]>;

/** The attributes of a kind, taken from what is known. */
export function answerOf<K extends Kind>(kind: K, known: Partial<Attributes>): Answer<K> {
  return Object.fromEntries(ATTRIBUTES[kind].map((name) => [name, known[name] ?? null])) as Answer<K>;
}

/** A name as it stands inside `setNextX` and `onXChanged`. */
export function capitalised<Name extends string>(name: Name): Capitalize<Name> {
  return (name.charAt(0).toUpperCase() + name.slice(1)) as Capitalize<Name>;
}
