// The ICAO standard atmosphere. Heights are in metres above mean sea level, temperatures in °C and pressures in hPa.

const EARTH_RADIUS = 6_356_766;
const GRAVITY_OVER_GAS_CONSTANT = 9.80665 / 287.05287;
const ZERO_CELSIUS = 273.15;
const SEA_LEVEL = { kelvin: 288.15, pressure: 1013.25 };
const TROPOSPHERE_GRADIENT = -0.0065;

/** The geopotential height at which each layer ends, and its change of temperature in K/m. */
const LAYERS = [
  { top: 11_000, gradient: TROPOSPHERE_GRADIENT },
  { top: 20_000, gradient: 0 },
  { top: 32_000, gradient: 0.001 },
  { top: 47_000, gradient: 0.0028 },
  { top: 51_000, gradient: 0 },
  { top: 71_000, gradient: -0.0028 },
  { top: 80_000, gradient: -0.002 },
];

/** Whether the standard says anything about a height. */
export function hasStandardAir(altitude: number): boolean {
  return altitude >= -5000 && geopotential(altitude) <= 80_000;
}

/** The air at a height, on a day that is `warmer` than the standard by that many kelvin at every height. */
export function standardAir(altitude: number, warmer = 0): { temperature: number; pressure: number } {
  const height = geopotential(altitude);
  let kelvin = SEA_LEVEL.kelvin + warmer;
  let { pressure } = SEA_LEVEL;
  let base = 0;
  for (const { top, gradient } of LAYERS) {
    const rise = Math.min(height, top) - base;
    const above = kelvin + gradient * rise;
    if (gradient === 0) pressure *= Math.exp((-GRAVITY_OVER_GAS_CONSTANT * rise) / kelvin);
    else pressure *= (kelvin / above) ** (GRAVITY_OVER_GAS_CONSTANT / gradient);
    kelvin = above;
    if (height <= top) break;
    base = top;
  }
  return { temperature: kelvin - ZERO_CELSIUS, pressure };
}

/** The pressure at which an altimeter that is set to `qnh` shows `altitude`, in the troposphere. */
export function pressureByAltimeter(qnh: number, altitude: number): number {
  const power = -TROPOSPHERE_GRADIENT / GRAVITY_OVER_GAS_CONSTANT;
  const cooling = (TROPOSPHERE_GRADIENT * geopotential(altitude)) / SEA_LEVEL.kelvin;
  return SEA_LEVEL.pressure * ((qnh / SEA_LEVEL.pressure) ** power + cooling) ** (1 / power);
}

// The standard is laid out in heights at which gravity would not weaken.
function geopotential(altitude: number): number {
  return (EARTH_RADIUS * altitude) / (EARTH_RADIUS + altitude);
}
