import { clamp } from '../../runtime/geo/vector.js';
import type { Attributes } from './attributes.js';

const STILL = { salinity: 35, current: { direction: 0, speed: 0 } };
const FLAT = { length: 0, height: 0, period: 0, direction: 0 };

/** The top of the sea where nobody says otherwise. */
export const STANDARD_SEA_SURFACE: Partial<Attributes> = {
  ...STILL,
  seaState: 'calmGlassy',
  tide: 0,
  ice: { type: 'none', thickness: 0, coverage: 0 },
  wave: FLAT,
  swell: FLAT,
};

/** The water at a depth in metres: 15 °C in the mixed layer, 4 °C below the thermocline, and 2 °C in the abyss. */
export function standardWater(depth: number): Partial<Attributes> {
  const through = (from: number, to: number): number => clamp((depth - from) / (to - from), 0, 1);
  return { ...STILL, temperature: 15 - 11 * through(100, 1000) - 2 * through(1000, 4000) };
}
