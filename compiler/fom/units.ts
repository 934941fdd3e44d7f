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
  // Symbols in brackets vary, as in `radian (r)`, so the words decide. A bracket with a factor is no symbol.
  const words = text.replace(/\s+\((?!.*(?<![\d^a-z])\d)(?!x\s*\d).*\)$/is, '');
  const unit = findUnit(words) ?? findUnit(words.replace('/', ' per '));
  return SPELLINGS.get(words.toLowerCase()) ?? unit?.abbreviation;
}
