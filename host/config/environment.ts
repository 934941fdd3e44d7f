import { CST, Lexer } from 'yaml';
import type { SourceFile } from '../../compiler/text/diagnostics.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Problems } from './problems.js';

/** Environment variables by name. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** A span of the file and the span of the new text that took its place. */
interface Edit {
  readonly from: readonly [start: number, end: number];
  readonly to: readonly [start: number, end: number];
}

/** A file's text after `@env` was replaced, and the way back. */
export interface Substituted {
  readonly text: string;
  /** The span of the file that a span of `text` came from. */
  originOf(start: number, end: number): { offset: number; length: number };
}

// A default may hold one level of parentheses. An unclosed `@env(` matches too, to be reported.
const REFERENCE = /(?<!\\)(\\*)@env\((?:((?:[^()\r\n]|\([^()\r\n]*\)){0,4096})\))?/g;

/** Replaces `@env(NAME)` and `@env(NAME, default)` everywhere but in comments. */
export function substitute(file: SourceFile, env: Environment, problems: Problems): Substituted {
  const references = [...file.text.matchAll(REFERENCE)];
  const commented = references.length > 0 ? commentMask(file.text) : undefined;
  const edits: Edit[] = [];
  let text = '';
  let copied = 0;
  for (const { 0: whole, 1: backslashes = '', 2: inside, index } of references) {
    if (commented?.[index]) continue;
    const reference = whole.slice(backslashes.length);
    const fail = (message: string): string => {
      problems.rootCause({ file, offset: index + backslashes.length, length: reference.length }, message);
      return 'unset';
    };
    text += file.text.slice(copied, index);
    const start = text.length;
    text += '\\'.repeat(Math.floor(backslashes.length / 2));
    text += backslashes.length % 2 === 1 ? reference : valueOf(inside, env, fail);
    copied = index + whole.length;
    edits.push({ from: [index, copied], to: [start, text.length] });
  }
  return {
    text: text + file.text.slice(copied),
    originOf(start, end) {
      const offset = positionBefore(edits, start, 0);
      return { offset, length: Math.max(1, positionBefore(edits, Math.max(start, end - 1), 1) - offset) };
    },
  };
}

function valueOf(inside: string | undefined, env: Environment, fail: (message: string) => string): string {
  const [, name, fallback] = /^\s*([^\s,=]+)\s*(?:,(.*))?$/s.exec(inside ?? '') ?? [];
  if (name === undefined) return fail('expected @env(NAME) or @env(NAME, default). Write \\@env( for the text itself.');
  const value = typeof env[name] === 'string' ? env[name] : fallback?.trim();
  if (value !== undefined) return value;
  const advice = didYouMean(name, Object.keys(env)) || ` Set it, or give a default: @env(${name}, VALUE).`;
  return fail(`the environment variable ${name} is not set.${advice}`);
}

/** Where the character at `position` began (side 0) or ended (side 1) before the edits. */
function positionBefore(edits: readonly Edit[], position: number, side: 0 | 1): number {
  let low = 0;
  for (let high = edits.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((edits[middle] as Edit).to[0] <= position) low = middle + 1;
    else high = middle;
  }
  const edit = edits[low - 1];
  if (edit && position < edit.to[1]) return edit.from[side];
  return position + side + (edit ? edit.from[1] - edit.to[1] : 0);
}

// Only YAML's own lexer can tell a comment from a `#` in a string. It sees each reference as a plain word.
function commentMask(text: string): Uint8Array {
  const mask = new Uint8Array(text.length);
  let offset = 0;
  let isScalar = false;
  for (const token of new Lexer().lex(text.replace(REFERENCE, (whole) => 'x'.repeat(whole.length)))) {
    const isMarker: boolean = !isScalar && [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(token);
    if (!isScalar && token.startsWith('#')) mask.fill(1, offset, offset + token.length);
    if (!isMarker) offset += token.length;
    isScalar = isMarker && token === CST.SCALAR;
  }
  return mask;
}
