import { parse } from 'lossless-json';
import { messageOf, SenError } from './errors.js';
import { MAX_NESTING } from './limits.js';
import { printable } from './printable.js';

/** The greatest floating-point number has 309 digits. */
const LONGEST_INTEGER = 310;

/** Parses JSON without loss: an integer beyond 2^53 becomes a bigint, and -0 stays. It throws `invalid-value`. */
export function parseJson(text: string): unknown {
  checkNesting(text);
  try {
    return parse(text.replace(/^\ufeff/, ' '), null, parseNumber);
  } catch (error) {
    throw new SenError('invalid-value', `invalid JSON: ${printable(messageOf(error))}`, { cause: error });
  }
}

/** Writes JSON as `JSON.stringify` does, but a bigint as its digits and -0 with its sign. */
export function stringifyJson(json: unknown, indent = 0): string {
  const step = ' '.repeat(indent);
  const colon = step ? ': ' : ':';

  // The library's writer takes any object with a field `isLosslessNumber` for a number, and drops the sign of -0.
  function write(value: unknown, margin: string): string {
    if (typeof value === 'bigint') return String(value);
    if (Object.is(value, -0)) return '-0';
    if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
    const inner = margin + step;
    const enclose = (open: string, items: string[], close: string): string =>
      items.length === 0 ? open + close : open + inner + items.join(`,${inner}`) + margin + close;
    if (Array.isArray(value)) {
      const items = Array.from(value, (item) => write(item, inner));
      return enclose('[', items, ']');
    }
    const members = Object.entries(value)
      .filter(([, member]) => member !== undefined)
      .map(([key, member]) => JSON.stringify(key) + colon + write(member, inner));
    return enclose('{', members, '}');
  }

  return write(json, step && '\n');
}

function parseNumber(text: string): number | bigint {
  const number = Number(text);
  if (Number.isSafeInteger(number)) return number;
  if (text.length <= LONGEST_INTEGER && /^-?\d+$/.test(text)) return BigInt(text);
  if (Number.isFinite(number)) return number;
  throw new RangeError(`the number ${text.length > 30 ? `${text.slice(0, 30)}...` : text} is out of range`);
}

// The parser recurses with no limit of its own.
function checkNesting(text: string): void {
  let depth = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') quoted = !quoted;
    else if (quoted) at += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > MAX_NESTING) {
      throw new SenError(
        'invalid-value',
        `invalid JSON: nested more than ${MAX_NESTING} levels deep at position ${at}`,
      );
    }
  }
}
