import type { CloudStruct, LayerStruct } from '../../gen/netn.js';
import type { Station } from '../../gen/weather_server.js';
import { clamp } from '../../runtime/geo/vector.js';
import { SenError } from '../../runtime/index.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { checkPlace, groundDistance } from '../geo-reference/index.js';
import type { Attributes, Point } from './attributes.js';
import { sumOfBearings } from './bearings.js';
import { readMetar, type Report } from './metar.js';
import { hasStandardAir, pressureByAltimeter, standardAir } from './standard-atmosphere.js';

const MAX_STATIONS = 20_000;
/** A report counts in full up to the first distance, and fades out towards the second. In metres, as all below. */
const FULL_REACH = 250_000;
const REACH = 500_000;
const SHORTEST_DEGREE_OF_LATITUDE = 110_000;
/** How far above a station its wind, humidity, visibility and present weather hold. */
const SURFACE_LAYER = 2000;
/** A report gives only the base of a deck of cloud. */
const DECK_THICKNESS = 300;

/** A station whose report has been read. */
export type Reporting = Omit<Station, 'metar'> & Report;

interface Neighbour {
  readonly station: Reporting;
  readonly distance: number;
  readonly strength: number;
}

/** Checks a station and reads its report. Throws 'invalid-argument', naming `path`. */
export function readStation({ metar, ...place }: Station, path: string): Reporting {
  checkPlace(place, path);
  if (!(place.elevation >= -500 && place.elevation <= 9000)) {
    throw new SenError('invalid-argument', `${path}.elevation: expected -500 to 9000 m, got ${place.elevation}`);
  }
  return { ...place, ...readMetar(metar, `${path}.metar`) };
}

/** The standard atmosphere, and the stations' reports over it. */
export class Stations {
  readonly #byCode = new Map<string, Reporting>();
  #revision = 0;

  /** Counts the changes. */
  get revision(): number {
    return this.#revision;
  }

  has(code: string): boolean {
    return this.#byCode.has(code);
  }

  set(station: Reporting): void {
    if (this.#byCode.size >= MAX_STATIONS && !this.has(station.code)) {
      throw new SenError('limit-exceeded', `a weather server holds at most ${MAX_STATIONS} stations`);
    }
    this.#byCode.set(station.code, station);
    this.#revision++;
  }

  remove(code: string): void {
    if (this.#byCode.delete(code.trim().toUpperCase())) return void this.#revision++;
    throw new SenError(
      'not-found',
      `there is no station ${JSON.stringify(code)}.${didYouMean(code, [...this.#byCode.keys()])}`,
    );
  }

  /** The air at a point, with the cloud in `layer` if there is one. */
  airAt(point: Point, layer?: LayerStruct): Partial<Attributes> {
    const { altitude } = point;
    if (!hasStandardAir(altitude)) return {};
    const standard = standardAir(altitude);
    const all = this.#around(point);
    const low = all.filter(({ station }) => altitude <= station.elevation + SURFACE_LAYER);
    const precipitation = nearest(low, (station) => station.precipitation);
    const isRaining = precipitation?.type === 'rain' || precipitation?.type === 'freezingRain';
    const skyStation = nearest(all, (station) => station.sky && station);
    return {
      temperature: standard.temperature + deviation(all, warmthOf),
      barometricPressure: standard.pressure + deviation(all, (station) => extraPressure(station, altitude)),
      wind: windOf(low),
      humidity: mean(low, (station) => station.humidity),
      visibilityRange: mean(low, (station) => station.visibility),
      precipitation,
      haze: nearest(low, (station) => station.haze),
      moisture: isRaining ? 'wet' : null,
      cloud: layer && skyStation && cloudIn(layer, skyStation),
    };
  }

  /** The stations within reach, the nearest first. */
  #around(point: Point): Neighbour[] {
    const neighbours = [];
    for (const station of this.#byCode.values()) {
      if (Math.abs(station.latitude - point.latitude) * SHORTEST_DEGREE_OF_LATITUDE > REACH) continue;
      const distance = groundDistance(station, point);
      const strength = clamp((REACH - distance) / (REACH - FULL_REACH), 0, 1);
      if (strength > 0) neighbours.push({ station, distance, strength });
    }
    return neighbours.sort((a, b) => a.distance - b.distance);
  }
}

type Reading<T> = (station: Reporting) => T | undefined;

/** The values of those that have one, with shares that add up to 1 and fall with the square of the distance. */
function weighed<T>(
  neighbours: readonly Neighbour[],
  read: Reading<T>,
): { value: T; share: number; strength: number }[] {
  const found = neighbours.flatMap(({ station, distance, strength }) => {
    const value = read(station);
    return value === undefined ? [] : [{ value, strength, weight: strength / Math.max(distance, 0.001) ** 2 }];
  });
  const total = found.reduce((sum, { weight }) => sum + weight, 0);
  return found.map(({ value, strength, weight }) => ({ value, strength, share: weight / total }));
}

function mean(neighbours: readonly Neighbour[], read: Reading<number>): number | null {
  const values = weighed(neighbours, read);
  return values.length > 0 ? values.reduce((sum, { value, share }) => sum + value * share, 0) : null;
}

// It fades with the nearest station's strength, so that there is no step where the standard takes over.
function deviation(neighbours: readonly Neighbour[], read: Reading<number>): number {
  const values = weighed(neighbours, read);
  return values.reduce((sum, { value, share }) => sum + value * share, 0) * (values[0]?.strength ?? 0);
}

function nearest<T>(neighbours: readonly Neighbour[], read: Reading<T>): T | undefined {
  const found = neighbours.find(({ station, strength }) => strength === 1 && read(station) !== undefined);
  return found && read(found.station);
}

function windOf(neighbours: readonly Neighbour[]): Attributes['wind'] {
  const winds = weighed(neighbours, (station) => station.wind);
  if (winds.length === 0) return null;
  const { direction, length } = sumOfBearings(
    winds.map(({ value, share }) => ({ ...value, length: value.length * share })),
  );
  return { direction, horizontalSpeed: length, verticalSpeed: 0 };
}

function warmthOf({ temperature, elevation }: Reporting): number | undefined {
  return temperature === undefined ? undefined : temperature - standardAir(elevation).temperature;
}

// Below the station there is no air to weigh, so QNH holds by its definition. Above it, warm air thins out more slowly.
function extraPressure(station: Reporting, altitude: number): number | undefined {
  const { qnh, elevation } = station;
  if (qnh === undefined) return undefined;
  const foot = Math.min(altitude, Math.max(elevation, 0));
  const warmer = warmthOf(station);
  const thinning = standardAir(altitude, warmer).pressure / standardAir(foot, warmer).pressure;
  return pressureByAltimeter(qnh, foot) * thinning - standardAir(altitude).pressure;
}

function cloudIn(layer: LayerStruct, { sky, elevation }: Reporting): CloudStruct | null {
  const bottom = layer.base - elevation;
  const top = bottom + layer.thickness;
  const decks = sky?.decks.filter(({ base }) => base <= top && base + DECK_THICKNESS >= bottom) ?? [];
  const [widest] = decks.map(({ cloud }) => cloud).sort((a, b) => b.coverage - a.coverage);
  return widest ?? (sky && (bottom + top) / 2 <= sky.seenUpTo ? { type: 'noCloud', coverage: 0, density: 0 } : null);
}
