import { SenError } from '../../runtime/types/errors.js';
import { parseJson, stringifyJson } from '../../runtime/types/json-text.js';
import { describeValue } from '../../runtime/types/mismatch.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';
import { fieldOf } from '../../runtime/types/to-json.js';
import type { Part, Step } from './value-path.js';

/** Python's JSON has words for these numbers. Between reading and writing, each is a string that begins with a NUL. */
const STRING_OR_WORD = /"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)/g;
const MARKED_WORD = /(?<!\\)"\\u0000(NaN|-?Infinity)"/g;
const MARK = '\0';

/** A number inside JSON text, such as the datapack of an engine. It throws for text that has something else there. */
export function numberInJson(steps: readonly Step[]): Part {
  return {
    type: PRIMITIVES.f64,
    get(text) {
      const found = steps.reduce(childOf, read(text as string));
      if (found === undefined || found === null) return undefined;
      if (typeof found === 'string' && found.startsWith(MARK)) return Number(found.slice(1));
      if (['number', 'bigint', 'boolean'].includes(typeof found)) return Number(found);
      throw new SenError('invalid-value', `${steps.join('.')}: expected a number, got ${describeValue(found)}`);
    },
    set(text, number) {
      const json = withPart(read(text as string), steps, Number.isFinite(number) ? number : `${MARK}${number}`);
      return stringifyJson(json).replace(MARKED_WORD, '$1');
    },
  };
}

function read(text: string): unknown {
  return parseJson(text.replace(STRING_OR_WORD, (whole, word) => (word ? JSON.stringify(MARK + word) : whole)) || '{}');
}

function childOf(json: unknown, step: Step): unknown {
  return typeof json === 'object' && json !== null ? fieldOf(json, String(step)) : undefined;
}

function withPart(json: unknown, [step, ...rest]: readonly Step[], part: unknown): unknown {
  if (step === undefined) return part;
  const child = withPart(childOf(json, step), rest, part);
  if (typeof step === 'string') return { ...(typeof json === 'object' && json), [step]: child };
  const items: unknown[] = Array.isArray(json) ? json : [];
  return Array.from({ length: Math.max(items.length, step + 1) }, (_, at) => (at === step ? child : (items[at] ?? 0)));
}
