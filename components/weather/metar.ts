import { parseMetar, type IMetar } from 'metar-taf-parser';
import type { CloudStruct, CloudTypeEnum32, HazeStruct, HazeTypeEnum32, PrecipitationStruct } from '../../gen/netn.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import type { Bearing } from './bearings.js';

const MAX_LENGTH = 2000;
const FOOT = 0.3048;
const STATUTE_MILE = 1609.344;
const HPA_PER_INCH_OF_MERCURY = 33.8639;
const SPEED_UNITS: Readonly<Record<string, number>> = { KT: 1852 / 3600, MPS: 1, KMH: 1 / 3.6, 'KM/H': 1 / 3.6 };

// NOAA's files put a date and a time before each report.
const HEAD = /^(?:\d{4}\/\d\d\/\d\d \d\d:\d\d )?(?:(?:METAR|SPECI|COR) )*([A-Z][A-Z\d]{3}) (?:\d{6}Z? )?/;
const NOT_OBSERVED = / (?:RMK|TEMPO|BECMG|INTER|NOSIG|FM\d{4}) .*/;
// The library misreads winds of 100 knots or in km/h, and skips a temperature that has no dew point.
const WIND = / (VRB|\d{3})P?(\d{2,3})(?:GP?\d{2,3})?(KT|MPS|KMH|KM\/H) /;
const TEMPERATURES = / ([M-]?\d\d)\/(?:([M-]?\d\d)|\/\/|XX)? /;
const ONLY_CONFUSING = / (?:\d{5}|\d{3}V)\S*(?= )/g;

const COVERAGES: Readonly<Record<string, number>> = { FEW: 18.75, SCT: 43.75, BKN: 75, OVC: 100 };
const CLOUD_TYPES: Readonly<Record<string, CloudTypeEnum32>> = {
  ...{ CB: 'cumulonimbus', TCU: 'cumulusCongestus', CU: 'cumulus', ST: 'stratus', SC: 'stratocumulus' },
  ...{ NS: 'nimbostratus', AS: 'altostratus', AC: 'altocumulus', CI: 'cirrus', CC: 'cirrocumulus', CS: 'cirrostratus' },
};
const CLOUD_DENSITY = 0.0003;
const HAZE_TYPES: Readonly<Record<string, HazeTypeEnum32>> = {
  ...{ FG: 'fog', BR: 'mist', FU: 'smoke', VA: 'volcanicAsh' },
  ...{ DU: 'dust', DS: 'dust', HZ: 'dust', SA: 'sand', SS: 'sand' },
};

/** What a report observed, in NETN's units. What it does not tell is undefined. */
export interface Report {
  /** The station's ICAO code. */
  readonly code: string;
  readonly temperature?: number;
  readonly humidity?: number;
  readonly qnh?: number;
  /** Where it comes from, and its speed. */
  readonly wind?: Bearing;
  readonly visibility?: number;
  readonly precipitation?: PrecipitationStruct;
  readonly haze?: HazeStruct;
  readonly sky?: Sky;
}

/** The clouds over a station. Heights are in metres above it. */
export interface Sky {
  readonly decks: readonly { readonly base: number; readonly cloud: CloudStruct }[];
  /** Up to here, no deck means no cloud. */
  readonly seenUpTo: number;
}

/** Reads one METAR or SPECI, without its trend and remarks. Throws 'invalid-argument', naming `path`. */
export function readMetar(text: string, path: string): Report {
  const refuse = (problem: string): never => {
    throw new SenError('invalid-argument', `${path}: ${problem}`);
  };
  if (text.length > MAX_LENGTH) refuse(`a report has at most ${MAX_LENGTH} characters, and this has ${text.length}`);
  const clean = `${text
    .toUpperCase()
    .replace(/[\s\p{Cc}\p{Cf}=]+/gu, ' ')
    .trim()} `;
  const [head, code] = HEAD.exec(clean) ?? [];
  if (!head || !code) return refuse(`expected a METAR that begins like "EDDM 211250Z", got ${quoted(text)}`);
  const rest = clean.slice(head.length - 1);
  if (/ [A-Z][A-Z\d]{3} \d{6}Z /.test(rest)) refuse('expected one report, got several. Give each its own station.');
  if (/^ \d{4}\/\d{4} /.test(rest)) refuse('expected a METAR, got a forecast (TAF)');
  const groups = rest.replace(NOT_OBSERVED, ' ');

  let metar: IMetar;
  try {
    metar = parseMetar(`${code} 010000Z${groups.replace(ONLY_CONFUSING, '').replace(' 1/16SM ', ' 0100 ')}`);
  } catch (error) {
    return refuse(`cannot read ${quoted(text)}: ${messageOf(error)}`);
  }
  const visibility = visibilityOf(metar);
  const observed = {
    ...temperaturesIn(groups),
    wind: windIn(groups),
    qnh: qnhOf(metar),
    visibility,
    sky: skyOf(metar, groups),
  };
  const { qnh, wind } = observed;
  if (Object.values(observed).every((value) => value === undefined))
    refuse(`there is no observation in ${quoted(text)}`);
  if (qnh !== undefined && (qnh < 850 || qnh > 1100))
    refuse(`expected a pressure of 850 to 1100 hPa, got ${Math.round(qnh)}`);
  if (wind && wind.direction > 360) refuse(`expected a wind from 0 to 360 degrees, got ${wind.direction}`);
  return { code, ...observed, ...presentWeather(metar, groups, visibility) };
}

function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

function windIn(groups: string): Bearing | undefined {
  const [, direction, speed, unit = ''] = WIND.exec(groups) ?? [];
  if (direction === undefined) return undefined;
  // A wind that keeps turning moves nothing on average.
  if (direction === 'VRB') return { direction: 0, length: 0 };
  return { direction: Number(direction), length: Number(speed) * (SPEED_UNITS[unit] as number) };
}

function temperaturesIn(groups: string): Pick<Report, 'temperature' | 'humidity'> {
  const [, air, dew] = TEMPERATURES.exec(groups) ?? [];
  if (air === undefined) return {};
  const celsius = (text: string): number => Number(text.replace('M', '-')) + 0;
  const temperature = celsius(air);
  if (dew === undefined) return { temperature };
  return { temperature, humidity: Math.min((100 * saturation(celsius(dew))) / saturation(temperature), 100) };
}

// The Magnus formula, less its constant factor.
function saturation(celsius: number): number {
  return Math.exp((17.62 * celsius) / (243.12 + celsius));
}

function qnhOf({ altimeter }: IMetar): number | undefined {
  return altimeter && altimeter.value * (`${altimeter.unit}` === 'inHg' ? HPA_PER_INCH_OF_MERCURY : 1);
}

function visibilityOf({ visibility }: IMetar): number | undefined {
  if (!visibility || !Number.isFinite(visibility.value)) return undefined;
  if (`${visibility.unit}` === 'SM') return visibility.value * STATUTE_MILE;
  return visibility.value === 9999 ? 10_000 : visibility.value;
}

function skyOf({ clouds, verticalVisibility }: IMetar, groups: string): Sky | undefined {
  const deck = (feet: number, coverage: number, type: CloudTypeEnum32 = 'unknown') => ({
    base: feet * FOOT,
    cloud: { type, coverage, density: CLOUD_DENSITY },
  });
  const decks = clouds.flatMap(({ quantity, height, type }) => {
    const coverage = COVERAGES[quantity];
    // The library gives no height both for a deck on the ground and for one that was not measured.
    const feet = height ?? (groups.includes(` ${quantity}000`) ? 0 : undefined);
    return coverage === undefined || feet === undefined ? [] : [deck(feet, coverage, type && CLOUD_TYPES[type])];
  });
  if (verticalVisibility !== undefined) decks.push(deck(verticalVisibility, 100));
  const ceilings = decks.filter(({ cloud }) => cloud.coverage === 100).map(({ base }) => base);
  if (decks.length > 0 || / (CLR|SKC) /.test(groups)) return { decks, seenUpTo: Math.min(12_000 * FOOT, ...ceilings) };
  return / (CAVOK|NSC|NCD) /.test(groups) ? { decks, seenUpTo: 5000 * FOOT } : undefined;
}

interface Sighting {
  readonly what: string;
  readonly how?: string;
  readonly intensity?: string;
}

function presentWeather(metar: IMetar, groups: string, visibility?: number): Pick<Report, 'precipitation' | 'haze'> {
  const sightings = metar.weatherConditions
    .flatMap(({ phenomenons, descriptive, intensity }) =>
      phenomenons.map((what): Sighting => ({ what, how: descriptive, intensity })),
    )
    .filter(({ intensity }) => intensity !== 'VC');
  // No weather group means fair weather only in a report that looked, and whose sensor worked.
  if (sightings.length === 0 && (visibility === undefined || groups.includes(' // '))) return {};
  return { precipitation: precipitationOf(sightings), haze: hazeOf(sightings, visibility) };
}

function isWindBorne({ how }: Sighting): boolean {
  return how === 'BL' || how === 'DR';
}

function precipitationOf(sightings: readonly Sighting[]): PrecipitationStruct | undefined {
  const falling = sightings.filter((sighting) => !isWindBorne(sighting));
  const any = (...codes: string[]): Sighting | undefined => falling.find(({ what }) => codes.includes(what));
  const [snow, hail, rain] = [any('SN', 'SG', 'IC'), any('GR', 'GS', 'PL'), any('RA') ?? any('DZ')];
  const found = snow ?? hail ?? rain;
  if (!found) return any('UP') ? undefined : { type: 'noPrecipitation', intensity: 0 };
  const type = snow ? 'snow' : hail ? 'hail' : found.how === 'FZ' ? 'freezingRain' : 'rain';
  const rate = found.intensity === '-' ? 1 : found.intensity === '+' ? 15 : 5;
  return { type, intensity: ['DZ', 'SG', 'IC'].includes(found.what) ? rate / 10 : rate };
}

function hazeOf(sightings: readonly Sighting[], visibility: number | undefined): HazeStruct | undefined {
  const [type] = sightings.flatMap((sighting) =>
    sighting.what === 'SN' && isWindBorne(sighting) ? (['snow'] as const) : (HAZE_TYPES[sighting.what] ?? []),
  );
  if (!type) return { type: 'none', density: 0 };
  if (visibility === undefined) return undefined;
  // Koschmieder's law gives the extinction, and a kilogram of droplets shades less than one of dust.
  const squareMetresPerKg = ['fog', 'mist', 'snow'].includes(type) ? 150 : 1000;
  return { type, density: 3.912 / Math.max(visibility, 25) / squareMetresPerKg };
}
