import { coreOf, unalias, type Field } from '../../runtime/types/descriptors.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { parseJson } from '../../runtime/types/json-text.js';
import { signatureOf, type Operation } from './operations.js';

/** Cuts text at the commas that stand outside strings and brackets. The pieces keep their spaces. */
export function splitArguments(text: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"?|[[\]{},]/gs)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    else if (token === ',' && depth <= 0) {
      pieces.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...pieces, text.slice(start)];
}

/** The text of each argument in the rest of a shell line. An only argument takes all of it, if it is a string. */
export function argumentTexts({ args }: Operation, rest: string): string[] {
  if (rest === '') return [];
  if (args.length === 1 && args[0] && unalias(args[0].type).name === 'string') return [rest];
  return splitArguments(rest).map((piece) => piece.trim());
}

/** Reads the arguments of a call: JSON, or bare text for a string, an enum, a time or a quantity. */
export function readArguments(operation: Operation, texts: readonly string[]): unknown[] {
  const { args } = operation;
  if (texts.length !== args.length) {
    const wanted = `${args.length || 'no'} argument${args.length === 1 ? '' : 's'}`;
    throw new SenError('invalid-value', `${signatureOf(operation)} takes ${wanted}, got ${texts.length}`);
  }
  return args.map((arg, index) => fromJson(arg.type, readText(arg, texts[index] ?? ''), { place: arg.name }));
}

/** The content of a JSON string, or else the text as it is. */
export function unquote(text: string): string {
  if (!text.startsWith('"')) return text;
  try {
    return parseJson(text) as string;
  } catch {
    return text;
  }
}

function readText({ name, type }: Field, text: string): unknown {
  if (text === 'null' && unalias(type).kind === 'optional') return null;
  if (coreOf(type).name === 'string') return unquote(text);
  try {
    return parseJson(text);
  } catch (error) {
    if (!/^["[{]/.test(text)) return text;
    throw new SenError('invalid-value', `${name}: ${messageOf(error)}`);
  }
}
