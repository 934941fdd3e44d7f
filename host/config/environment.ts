import { CST, Lexer } from 'yaml';
import type { SourceFile } from '../../compiler/text/diagnostics.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Problems } from './problems.js';
import { MISREAD_SECRET } from './secrets.js';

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
  /** For the offset in the file of each reference to a secret, where its value ends in `text`. */
  readonly secretEnds: ReadonlyMap<number, number>;
  /** The span of the file that a span of `text` came from. */
  originOf(start: number, end: number): { offset: number; length: number };
}

// A default may hold one level of parentheses. An unclosed `@env(` matches too, to be reported.
const REFERENCE = /(?<!\\)(\\*)@env\((?:((?:[^()\r\n]|\([^()\r\n]*\)){0,4096})\))?/g;
// One line that YAML takes for a tag, an alias, an anchor, the head of a block or a comment, often with no complaint.
const MARKUP = /^[ \t]*[!*&|>#][^\n]*(\n\s*)?$/;
const IN_COMMENT = 1;
const STARTS_UNQUOTED = 2;

/** The file with each reference as a plain word of its length, which shows its structure whatever the values are. */
export function outlineOf({ text }: SourceFile): Substituted {
  return {
    text: text.replace(REFERENCE, (whole) => 'x'.repeat(whole.length)),
    secretEnds: new Map(),
    originOf: (start, end) => ({ offset: start, length: end - start }),
  };
}

/** Replaces `@env(NAME)` and `@env(NAME, default)` everywhere but in comments. `secret` marks the file's secrets. */
export function substitute(file: SourceFile, env: Environment, secret: Uint8Array, problems: Problems): Substituted {
  const references = [...file.text.matchAll(REFERENCE)];
  const roles = references.length > 0 ? rolesOf(outlineOf(file).text) : undefined;
  const secretEnds = new Map<number, number>();
  const edits: Edit[] = [];
  let text = '';
  let copied = 0;
  for (const { 0: whole, 1: backslashes = '', 2: inside, index } of references) {
    if (roles?.[index] === IN_COMMENT) continue;
    const reference = whole.slice(backslashes.length);
    const fail = (message: string): string => {
      problems.rootCause({ file, offset: index + backslashes.length, length: reference.length }, message);
      return 'unset';
    };
    text += file.text.slice(copied, index);
    const start = text.length;
    text += '\\'.repeat(Math.floor(backslashes.length / 2));
    let value = backslashes.length % 2 === 1 ? reference : valueOf(inside, env, fail);
    if (secret[index]) {
      if (roles?.[index] === STARTS_UNQUOTED && MARKUP.test(value)) value = fail(MISREAD_SECRET);
      secretEnds.set(index, text.length + value.trimEnd().length);
    }
    text += value;
    copied = index + whole.length;
    edits.push({ from: [index, copied], to: [start, text.length] });
  }
  return {
    text: text + file.text.slice(copied),
    secretEnds,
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

// Only YAML's own lexer can tell a comment from a `#` in a string.
function rolesOf(outline: string): Uint8Array {
  const roles = new Uint8Array(outline.length);
  let offset = 0;
  let isScalar = false;
  for (const token of new Lexer().lex(outline)) {
    const isMarker: boolean = !isScalar && [CST.SCALAR, CST.DOCUMENT, CST.FLOW_END].includes(token);
    if (!isScalar && token.startsWith('#')) roles.fill(IN_COMMENT, offset, offset + token.length);
    if (isScalar) roles[offset] = STARTS_UNQUOTED;
    if (!isMarker) offset += token.length;
    isScalar = isMarker && token === CST.SCALAR;
  }
  return roles;
}
