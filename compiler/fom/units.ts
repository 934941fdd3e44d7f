import { findUnit } from '../../runtime/types/units.js';

// What the names of STL's own units do not cover.
const SPELLINGS = new Map([
  ['micron', 'um'],
  ['rpm', 'rpm'],
  ['interrogations/second', 'hz'],
  ['kg/m3', 'kg_per_m3'],
  ['kg/m^3', 'kg_per_m3'],
  ['m/s^2', 'm_per_s_sq'],
  ['meters squared', 'm_sq'],
]);

/** The abbreviation of the unit that a FOM's free text names, such as `meter (m)` or `Degrees/second`, if we have it. */
export function unitIn(text: string): string | undefined {
  // Symbols in brackets vary, and `radian (r)` has none that we know, so the words decide.
  const words = text.replace(/\s+\(.*\)$/s, '');
  const unit = findUnit(words) ?? findUnit(words.replace('/', ' per '));
  return SPELLINGS.get(words.toLowerCase()) ?? unit?.abbreviation;
}
