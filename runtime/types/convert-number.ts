import type { ConcreteType, NumberName } from './descriptors.js';
import { INTEGER_RANGES, isIntegerName } from './primitives.js';
import { storedBounds } from './scalars.js';
import { convertUnit, findUnit, type Unit } from './units.js';

type Numeric = number | bigint;

/** The values of a type that is a number. */
interface Domain {
  readonly storage: NumberName;
  readonly whole: boolean;
  readonly isBigint: boolean;
  readonly min: Numeric;
  readonly max: Numeric;
  readonly unit: Unit | undefined;
}

/** How the numbers of one type become those of another. */
export interface NumberConversion {
  /** Gives `undefined` for a NaN that has to become an integer. */
  readonly convert: (value: Numeric) => Numeric | undefined;
  readonly clamps: boolean;
  readonly rounds: boolean;
}

const GREATEST_F32 = 3.4028234663852886e38;
const EXACT_IN_F32 = 2 ** 24;
const EXACT_IN_F64 = 2 ** 53;

/** The conversion between two types, if both are numbers and do not measure different things. */
export function numberConversion(from: ConcreteType, to: ConcreteType): NumberConversion | undefined {
  const source = domainOf(from);
  const target = domainOf(to);
  if (!source || !target) return undefined;
  const { unit: fromUnit } = source;
  const { unit: toUnit } = target;
  if (fromUnit && toUnit && fromUnit.category !== toUnit.category) return undefined;
  if ((from.name === 'TimeStamp' && toUnit) || (to.name === 'TimeStamp' && fromUnit)) return undefined;

  const scale = fromUnit && toUnit && fromUnit !== toUnit ? scaling(fromUnit, toUnit) : undefined;
  const [least, most] = scale ? [scale(source.min), scale(source.max)] : [source.min, source.max];
  const staysWhole = source.whole && (!scale || [0, 1].every((value) => Number.isInteger(Number(scale(value)))));
  const exactUpTo = target.storage === 'f32' ? EXACT_IN_F32 : target.isBigint ? Infinity : EXACT_IN_F64;
  const losesDigits = source.whole
    ? (source.isBigint || target.storage === 'f32') && (most > exactUpTo || least < -exactUpTo)
    : source.storage === 'f64' && target.storage === 'f32';
  const fit = target.whole ? fitWhole(target) : fitReal(target);
  // The bounds of an f32 were rounded, which must not count as a wider range.
  const stored = (bound: Numeric): Numeric => (target.storage === 'f32' ? Math.fround(Number(bound)) : bound);
  const [min, max] = target.isBigint ? [target.min, target.max] : [Number(target.min), Number(target.max)];
  return {
    convert: scale ? (value) => fit(scale(value)) : fit,
    clamps: stored(least) < min || stored(most) > max,
    rounds: (target.whole && !staysWhole) || (losesDigits && (!target.whole || source.isBigint)),
  };
}

function domainOf(type: ConcreteType): Domain | undefined {
  if (type.kind === 'quantity') {
    const { storage } = type;
    const [min, max] = storedBounds(type);
    const unit = findUnit(type.unit ?? '');
    if (!isIntegerName(storage)) return { storage, whole: false, isBigint: false, min, max, unit };
    const [least, most] = INTEGER_RANGES[storage];
    const range = { min: Math.max(Math.ceil(min), Number(least)), max: Math.min(Math.floor(max), Number(most)) };
    return { storage, whole: true, isBigint: false, ...range, unit };
  }
  if (type.kind !== 'primitive' || type.name === 'bool' || type.name === 'string') return undefined;
  const storage = type.name === 'Duration' || type.name === 'TimeStamp' ? 'i64' : type.name;
  const unit = type.name === 'Duration' ? findUnit('ns') : undefined;
  if (!isIntegerName(storage)) return { storage, whole: false, isBigint: false, min: -Infinity, max: Infinity, unit };
  const [min, max] = INTEGER_RANGES[storage];
  if (storage === 'u64' || storage === 'i64') return { storage, whole: true, isBigint: true, min, max, unit };
  return { storage, whole: true, isBigint: false, min: Number(min), max: Number(max), unit };
}

function scaling(from: Unit, to: Unit): (value: Numeric) => number {
  return (value) => (Number.isFinite(Number(value)) ? convertUnit(Number(value), from, to) : Number(value));
}

function fitWhole({ min, max, isBigint }: Domain): NumberConversion['convert'] {
  return (value) => {
    if (Number.isNaN(value)) return undefined;
    // Halves go away from zero, so that the sign does not change the size. Adding turns -0 into 0.
    const whole = typeof value === 'bigint' ? value : Math.sign(value) * Math.round(Math.abs(value)) + 0;
    const inRange = whole < min ? min : whole > max ? max : whole;
    return isBigint ? BigInt(inRange) : Number(inRange);
  };
}

function fitReal({ min, max, storage }: Domain): NumberConversion['convert'] {
  const [least, most] = [Number(min), Number(max)];
  return (value) => {
    const number = Number(value);
    const inRange = number < least ? least : number > most ? most : number;
    if (storage === 'f64' || !Number.isFinite(inRange)) return inRange;
    return Math.fround(Math.max(-GREATEST_F32, Math.min(GREATEST_F32, inRange)));
  };
}
