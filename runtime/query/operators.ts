import { literalAgainst, literalBeside, numberLiteral } from './literals.js';
import { guarded, isBig, isTime, type Kind, type Operand, type Scope } from './operand.js';
import type { Arithmetic, Comparison } from './syntax.js';

/** The sums and differences of times that are exact. */
const TIME_RESULTS: Readonly<Record<string, Kind>> = {
  'Duration + Duration': 'Duration',
  'Duration - Duration': 'Duration',
  'Duration + TimeStamp': 'TimeStamp',
  'TimeStamp + Duration': 'TimeStamp',
  'TimeStamp - Duration': 'TimeStamp',
  'TimeStamp - TimeStamp': 'Duration',
};

/** What an operand is, in the words of a message. */
export function describeOperand({ kind, type }: Operand): string {
  return type?.name ?? (kind === 'integer' || kind === 'float' ? 'a number' : `a ${kind}`);
}

/** Source for a comparison, which is false if a side has no value. */
export function compare(scope: Scope, at: number, operator: Comparison, first: Operand, second: Operand): string {
  const left = literalAgainst(scope, first, second);
  const right = literalAgainst(scope, second, first);
  if (!comparable(left, right)) {
    const hint = [left, right].some(({ type }) => type?.kind === 'struct' || type?.kind === 'variant')
      ? ' Name a field or an alternative of it.'
      : '';
    throw scope.error(at, `cannot compare ${describeOperand(first)} with ${describeOperand(second)}.${hint}`);
  }
  // Loose equality compares a bigint with a number exactly.
  const sign = operator === '=' ? '==' : operator;
  return guarded([...left.guards, ...right.guards], `${comparand(left, right)} ${sign} ${comparand(right, left)}`);
}

/** The operand for a sum, a difference, a product or a quotient. A division by zero has no value. */
export function calculate(scope: Scope, at: number, operator: Arithmetic, first: Operand, second: Operand): Operand {
  const additive = operator === '+' || operator === '-';
  const left = numeric(scope, additive ? literalBeside(scope, first, second) : first, operator);
  const right = numeric(scope, additive ? literalBeside(scope, second, first) : second, operator);
  const guards = [...left.guards, ...right.guards];

  const time = TIME_RESULTS[`${left.kind} ${operator} ${right.kind}`];
  if (time) return { kind: time, code: `(${left.code} ${operator} ${right.code})`, guards, at };

  const units = new Set([left.unit, right.unit].filter((unit) => unit !== undefined));
  const unit = additive && units.size === 1 ? [...units][0] : undefined;
  const apply = (convert: (operand: Operand) => string): string => {
    if (operator !== '/') return `(${convert(left)} ${operator} ${convert(right)})`;
    const divisor = scope.variable();
    guards.push(`(${divisor} = ${convert(right)}) != 0`);
    return `(${convert(left)} / ${divisor})`;
  };
  if (left.kind !== 'integer' || right.kind !== 'integer') {
    return { kind: 'float', code: apply(asFloat), guards, at, unit };
  }

  const [a, b] = [left.bound ?? 0, right.bound ?? 0];
  const bound = Math.max(a, b, additive ? a + b : operator === '*' ? a * b : 0);
  if (bound === Infinity) throw scope.error(at, 'this integer could have more than 1024 bits. Multiply by 1.0 first.');
  const big = bound > Number.MAX_SAFE_INTEGER;
  const code = apply((operand) => (big && !isBig(operand) ? `BigInt(${operand.code})` : operand.code));
  return { kind: 'integer', code: operator === '/' && !big ? `Math.trunc${code}` : code, bound, guards, at, unit };
}

/** The operand for `-x`, `ABS(x)` or `SQRT(x)`. */
export function applyFunction(scope: Scope, at: number, name: 'negate' | 'ABS' | 'SQRT', given: Operand): Operand {
  const operand = numeric(scope, given, name === 'negate' ? '-' : name);
  const { literal, code, guards } = operand;
  if (name === 'SQRT') return { kind: 'float', code: `Math.sqrt(${asFloat(operand)})`, guards, at };
  if (literal) return numberLiteral(scope, at, literal.text, name === 'negate' && !literal.negative);
  const result = { ...operand, rounded: undefined, at };
  if (name === 'negate') return { ...result, code: `(-${code})` };
  if (!isBig(operand)) return { ...result, code: `Math.abs(${code})` };
  const value = scope.variable();
  return { ...result, code: `((${value} = ${code}) < 0n ? -${value} : ${value})` };
}

function isNumeric(operand: Operand): boolean {
  return operand.kind === 'integer' || operand.kind === 'float' || isTime(operand);
}

function numeric(scope: Scope, operand: Operand, operator: string): Operand {
  if (isNumeric(operand)) return operand;
  throw scope.error(operand.at, `expected a number for ${operator}, got ${describeOperand(operand)}.`);
}

function comparable(left: Operand, right: Operand): boolean {
  if (left.kind === 'enum' && right.kind === 'enum') return left.type?.name === right.type?.name;
  if (left.kind === right.kind) return left.kind !== 'composite';
  if (isTime(left) && isTime(right)) return false;
  if (left.kind === 'enum' || right.kind === 'enum') {
    return [left, right].some(({ kind }) => kind === 'integer' || kind === 'float');
  }
  return isNumeric(left) && isNumeric(right);
}

function comparand(operand: Operand, other: Operand): string {
  if (isTime(operand) && !isTime(other)) return asFloat(operand);
  // Rounding keeps order and touches no safe integer, so against one the nearest number gives the exact answer.
  const safe = ({ bound }: Operand): boolean => bound !== undefined && bound <= Number.MAX_SAFE_INTEGER;
  return safe(operand) || safe(other) ? (operand.rounded ?? operand.code) : operand.code;
}

/** Source for an operand as a number; a time is in seconds. */
function asFloat(operand: Operand): string {
  const code = isBig(operand) ? (operand.rounded ?? `Number(${operand.code})`) : operand.code;
  return isTime(operand) ? `(${code} / 1e9)` : code;
}
