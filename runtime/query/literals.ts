import { SenError } from '../types/errors.js';
import { didYouMean } from '../types/suggest.js';
import { parseDuration, parseTimeStamp } from '../types/time-text.js';
import { convertUnit, findUnit, parseMeasure } from '../types/units.js';
import { isIntegerText, wholeNumber } from './number-text.js';
import { isTime, type Operand, type Scope } from './operand.js';
import { quoted } from './query-error.js';

/** The operand for a number, from its unsigned text. */
export function numberLiteral(scope: Scope, at: number, text: string, negative = false): Operand {
  const literal = { text, negative };
  if (!isIntegerText(text)) return { ...float(scope, at, negative ? -Number(text) : Number(text)), literal };
  return { ...integer(scope, at, negative ? -BigInt(text) : BigInt(text)), literal };
}

/** Reads a literal in the terms of the operand that it is compared with. Any other operand stays as it is. */
export function literalAgainst(scope: Scope, operand: Operand, other: Operand): Operand {
  const { literal, at } = operand;
  if (!literal || other.literal) return operand;
  if (isTime(other)) return timeLiteral(scope, operand, other.kind === 'TimeStamp' ? 'TimeStamp' : 'Duration');
  if (operand.kind === 'string') {
    if (other.type?.kind === 'enum') {
      const { enumerators, name } = other.type;
      const found = enumerators.find((enumerator) => enumerator.name === literal.text);
      if (found) return integer(scope, at, BigInt(found.key));
      const names = enumerators.map((enumerator) => enumerator.name);
      throw scope.error(at, `${name} has no value ${quoted(literal.text)}.${didYouMean(literal.text, names)}`);
    }
    if (other.unit === undefined) return operand;
    return float(scope, at, asStored(measure(scope, at, literal.text, other.unit), other));
  }
  const sign = literal.negative ? -1 : 1;
  if (other.kind === 'float') return float(scope, at, asStored(sign * Number(literal.text), other));
  const whole = other.kind === 'integer' ? wholeNumber(literal.text, 0) : undefined;
  return whole === undefined ? operand : integer(scope, at, literal.negative ? -whole : whole);
}

/** Reads a literal in the terms of the operand that it is added to or taken from. */
export function literalBeside(scope: Scope, operand: Operand, other: Operand): Operand {
  const { literal, at } = operand;
  if (!literal) return operand;
  if (isTime(other)) {
    const isDate = operand.kind === 'string' && /^\s*\d{4}-\d/.test(literal.text);
    return timeLiteral(scope, operand, isDate ? 'TimeStamp' : 'Duration');
  }
  if (operand.kind !== 'string' || other.unit === undefined) return operand;
  return float(scope, at, measure(scope, at, literal.text, other.unit));
}

function timeLiteral(scope: Scope, operand: Operand, kind: 'Duration' | 'TimeStamp'): Operand {
  const { literal, at } = operand;
  if (!literal) return operand;
  if (operand.kind === 'string') {
    const parse = kind === 'Duration' ? parseDuration : parseTimeStamp;
    return nanoseconds(
      scope,
      at,
      kind,
      placed(scope, at, () => parse(literal.text)),
    );
  }
  const whole = wholeNumber(literal.text, 9);
  return whole === undefined ? operand : nanoseconds(scope, at, kind, literal.negative ? -whole : whole);
}

function measure(scope: Scope, at: number, text: string, unitName: string): number {
  const given = parseMeasure(text);
  const unit = findUnit(unitName);
  if (!given || !unit) {
    throw scope.error(at, `expected a number with a known unit, such as "1 ${unitName}", got ${quoted(text)}.`);
  }
  if (given.unit.category !== unit.category) {
    throw scope.error(at, `expected a unit of ${unit.category}, got one of ${given.unit.category}.`);
  }
  return convertUnit(given.value, given.unit, unit);
}

/** The number as the other operand would store it, so that `level = 0.1` finds an f32 that was set to 0.1. */
function asStored(value: number, { type }: Operand): number {
  const single = (type?.kind === 'quantity' ? type.storage : type?.name) === 'f32';
  return single && Number.isFinite(Math.fround(value)) ? Math.fround(value) : value;
}

function placed<T>(scope: Scope, at: number, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof SenError ? scope.error(at, error.message) : error;
  }
}

function float(scope: Scope, at: number, value: number): Operand {
  return { kind: 'float', code: scope.constant(value), guards: [], at };
}

function integer(scope: Scope, at: number, value: bigint): Operand {
  const bound = Math.abs(Number(value));
  const code = scope.constant(bound > Number.MAX_SAFE_INTEGER ? value : Number(value));
  return { kind: 'integer', code, bound, guards: [], at };
}

function nanoseconds(scope: Scope, at: number, kind: 'Duration' | 'TimeStamp', value: bigint): Operand {
  const safe = Number.isSafeInteger(Number(value));
  const rounded = safe ? scope.constant(Number(value)) : undefined;
  return { kind, code: scope.constant(value), bound: Math.abs(Number(value)), rounded, guards: [], at };
}
