import { SenError } from './errors.js';
import { OTHER_SPELLINGS, UNITS, type Unit, type UnitCategory } from './unit-table.js';

export type { Unit, UnitCategory };

const BY_ABBREVIATION: ReadonlyMap<string, Unit> = new Map(UNITS.map((unit) => [unit.abbreviation, unit]));
const BY_NAME: ReadonlyMap<string, Unit> = new Map(UNITS.map((unit) => [nameKey(unit.name), unit]));
const MEASURE = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)$/s;

/** Every unit, the prefixed ones too. */
export function allUnits(): readonly Unit[] {
  return UNITS;
}

/** The unit of an abbreviation (`km`, where letter case matters) or a name (`kilometers`, `Nautical Mile`). */
export function findUnit(abbreviationOrName: string): Unit | undefined {
  const other = Object.hasOwn(OTHER_SPELLINGS, abbreviationOrName) ? OTHER_SPELLINGS[abbreviationOrName] : undefined;
  return BY_ABBREVIATION.get(other ?? abbreviationOrName) ?? BY_NAME.get(nameKey(abbreviationOrName));
}

/** Expresses a value in another unit. It throws if the two measure different things. */
export function convertUnit(value: number, from: Unit, to: Unit): number {
  if (from.category !== to.category) {
    const [source, target] = [from, to].map((unit) => `${unit.abbreviation} (${unit.category})`);
    throw new SenError('invalid-value', `cannot convert ${source} to ${target}`);
  }
  if (from.factor === to.factor && from.offset === to.offset) return value;
  const ratio = from.factor / to.factor;
  // Going through 0 °C would cost digits between scales that begin at the same point, as mk and k do.
  const sameZero = Math.abs(from.offset * ratio - to.offset) <= 4 * Number.EPSILON * to.offset;
  const [start, end] = sameZero ? [0, 0] : [from.offset, to.offset];
  const result = sameZero ? value * ratio : (value - start) * ratio + end;
  // 1.1 km is 1100 m, not 1100.0000000000002: a short decimal within the rounding error is the true result.
  const error = 2 * Number.EPSILON * Math.max(Math.abs(result), start * ratio, end);
  if (result === 0) return result; // Text would lose the sign of -0.
  const short = Math.abs(result) < error ? 0 : Number(result.toPrecision(12));
  return Math.abs(short - result) <= error ? short : result;
}

/** Splits `3 km` or `3km` into the text of its number and the text after it, which may be empty. */
export function splitMeasure(text: string): { number: string; unit: string } | undefined {
  const [, number, unit = ''] = MEASURE.exec(text.trim()) ?? [];
  return number === undefined ? undefined : { number, unit };
}

/** Reads a number with a unit, such as `3 km` or `100 knots`. */
export function parseMeasure(text: string): { value: number; unit: Unit } | undefined {
  const parts = splitMeasure(text);
  const unit = parts && findUnit(parts.unit);
  return unit && Number.isFinite(Number(parts.number)) ? { value: Number(parts.number), unit } : undefined;
}

/** The abbreviations and names of a category's units, to suggest one from. */
export function unitSpellings(category: UnitCategory): string[] {
  return UNITS.filter((unit) => unit.category === category).flatMap((unit) => [unit.abbreviation, unit.name]);
}

// The same for the singular and the plural, either spelling of "meter", and any letter case.
function nameKey(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s_-]+/g, ' ')
    .replace(/^degrees? (?=celsius|fahrenheit)/, '')
    .replaceAll('metre', 'meter')
    .replaceAll('feet', 'foot')
    .replace(/s\b| /g, '');
}
