/** What a unit measures. Only units of one category convert into each other. */
export type UnitCategory =
  | 'length'
  | 'mass'
  | 'time'
  | 'angle'
  | 'temperature'
  | 'frequency'
  | 'velocity'
  | 'angularVelocity'
  | 'acceleration'
  | 'angularAcceleration'
  | 'density'
  | 'pressure'
  | 'area'
  | 'force'
  | 'torque';

/** A unit of measure. */
export interface Unit {
  readonly name: string;
  /** How STL spells it. */
  readonly abbreviation: string;
  readonly category: UnitCategory;
  /** The size of one step, in the SI unit of the category. */
  readonly factor: number;
  /** What a temperature scale reads at 0 °C. It is 0 for all other units. */
  readonly offset: number;
}

type Row = readonly [abbreviation: string, name: string, category: UnitCategory, factor: number, offset?: number];

const PREFIXES: readonly (readonly [abbreviation: string, name: string, exponent: number])[] = [
  ['', '', 0],
  ['f', 'femto', -15],
  ['p', 'pico', -12],
  ['n', 'nano', -9],
  ['u', 'micro', -6],
  ['m', 'milli', -3],
  ['c', 'centi', -2],
  ['d', 'deci', -1],
  ['da', 'deca', 1],
  ['h', 'hecto', 2],
  ['k', 'kilo', 3],
  ['M', 'mega', 6],
  ['G', 'giga', 9],
  ['T', 'tera', 12],
  ['P', 'peta', 15],
];

const WITH_PREFIXES: readonly Row[] = [
  ['m', 'meter', 'length', 1],
  ['s', 'second', 'time', 1],
  ['rad', 'radian', 'angle', 1],
  ['k', 'kelvin', 'temperature', 1, 273.15],
  ['g', 'gram', 'mass', 0.001],
  ['rad_per_s', 'radians_per_second', 'angularVelocity', 1],
  ['g_per_cm3', 'grams_per_cubic_centimeter', 'density', 1000],
  ['pa', 'pascal', 'pressure', 1],
  ['m_sq', 'square_meter', 'area', 1],
  ['nw', 'newton', 'force', 1],
];

const WITHOUT_PREFIXES: readonly Row[] = [
  ['hz', 'hertz', 'frequency', 1],
  ['m_per_s', 'meters_per_second', 'velocity', 1],
  ['dm_per_s', 'decimeters_per_second', 'velocity', 0.1],
  ['kph', 'kilometers_per_hour', 'velocity', 1000 / 3600],
  ['mph', 'miles_per_hour', 'velocity', 0.44704],
  ['kn', 'knot', 'velocity', 1852 / 3600],
  ['ft_per_s', 'feet_per_second', 'velocity', 0.3048],
  ['ft_per_min', 'feet_per_minute', 'velocity', 0.00508],
  ['m_per_s_sq', 'meters_per_second_squared', 'acceleration', 1],
  ['rad_per_s_sq', 'radians_per_second_squared', 'angularAcceleration', 1],
  ['min', 'minute', 'time', 60],
  ['hour', 'hour', 'time', 3600],
  ['day', 'day', 'time', 86400],
  ['week', 'week', 'time', 604800],
  ['month', 'month', 'time', 2.628e6],
  ['year', 'year', 'time', 3.154e7],
  ['ft', 'foot', 'length', 0.3048],
  ['mi', 'mile', 'length', 1609.344],
  ['nmi', 'nautical_mile', 'length', 1852],
  ['deg', 'degree', 'angle', Math.PI / 180],
  ['arcmin', 'arcminute', 'angle', Math.PI / 10800],
  ['arcsec', 'arcsecond', 'angle', Math.PI / 648000],
  ['degC', 'celsius', 'temperature', 1],
  ['degF', 'fahrenheit', 'temperature', 5 / 9, 32],
  ['deg_per_s', 'degrees_per_second', 'angularVelocity', Math.PI / 180],
  ['rpm', 'revolutions_per_minute', 'angularVelocity', Math.PI / 30],
  ['lb', 'pound', 'mass', 0.45359237],
  ['kg_per_m3', 'kilograms_per_cubic_meter', 'density', 1],
  ['Nm', 'newton_meter', 'torque', 1],
];

/** Every unit that STL knows. */
export const UNITS: readonly Unit[] = [
  ...WITH_PREFIXES.flatMap(([abbreviation, name, category, factor, offset = 0]) =>
    PREFIXES.map(([short, long, exponent]) => ({
      name: long + name,
      abbreviation: short + abbreviation,
      category,
      // Through text, because a product of two powers of ten is not always the nearest number to the true one.
      factor: Number(`${factor}e${exponent}`),
      offset: Number(`${offset}e${-exponent}`),
    })),
  ),
  ...WITHOUT_PREFIXES.map(([abbreviation, name, category, factor, offset = 0]) => ({
    name,
    abbreviation,
    category,
    factor,
    offset,
  })),
];

/** The usual symbols and other names of units, with the abbreviation that each stands for. */
export const OTHER_SPELLINGS: Readonly<Record<string, string>> = {
  sec: 's',
  '\u00b5s': 'us',
  '\u03bcs': 'us',
  '\u00b5m': 'um',
  '\u03bcm': 'um',
  h: 'hour',
  Hz: 'hz',
  K: 'k',
  N: 'nw',
  kN: 'knw',
  Pa: 'pa',
  hPa: 'hpa',
  kPa: 'kpa',
  MPa: 'Mpa',
  NM: 'nmi',
  kt: 'kn',
  'm/s': 'm_per_s',
  'km/h': 'kph',
  'ft/s': 'ft_per_s',
  'ft/min': 'ft_per_min',
  'rad/s': 'rad_per_s',
  'deg/s': 'deg_per_s',
  '°': 'deg',
  '°C': 'degC',
  '°F': 'degF',
};
