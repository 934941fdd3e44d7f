import type { Json } from '../../runtime/types/descriptors.js';
import type { Literal, Report, Word } from './syntax.js';

const WHOLE = /^[+-]?(\d+|0x[\da-f]+)$/i;

/** The value of a number token, rounded to the nearest double. */
export function numberOf(text: string): number {
  return (text.startsWith('-') ? -1 : 1) * Number(text.replace(/^[+-]/, ''));
}

/** A whole number within inclusive bounds. Anything else is reported as a fault of `what`. */
export function integerIn(
  word: Word,
  [min, max]: readonly [bigint, bigint],
  what: string,
  report: Report,
): number | undefined {
  const value = WHOLE.test(word.text) ? wholeOf(word.text) : undefined;
  if (value !== undefined && value >= min && value <= max) return Number(value);
  report(word, `${what} must be a whole number from ${min} to ${max}, not ${word.text}`);
  return undefined;
}

/** A literal in the JSON form, where a number that JSON would change is text. */
export function jsonOf({ kind, text }: Literal): Json {
  if (kind === 'string') return text;
  if (kind === 'name') return text === 'true' ? true : text === 'false' ? false : text === 'null' ? null : text;
  const value = numberOf(text);
  if (Object.is(value, -0)) return '-0';
  if (WHOLE.test(text) && !Number.isSafeInteger(value)) return String(wholeOf(text));
  return Number.isFinite(value) ? value : text;
}

function wholeOf(text: string): bigint {
  return (text.startsWith('-') ? -1n : 1n) * BigInt(text.replace(/^[+-]/, ''));
}
