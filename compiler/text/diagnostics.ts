import { isAbsolute, relative } from 'node:path';
import { SenError } from '../../runtime/types/errors.js';
import { memoize } from '../../runtime/types/memoize.js';
import { printable } from '../../runtime/types/printable.js';
import { textWidth } from './text-width.js';

/** A file's decoded text. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

/** A problem in a user's file. `offset` and `length` count the UTF-16 units of the file's text. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly file?: SourceFile;
  readonly offset?: number;
  readonly length?: number;
}

/** Refuses a file. Its message is all the diagnostics, ready to print. */
export class DiagnosticsError extends SenError {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super('invalid-file', formatDiagnostics(diagnostics));
    this.diagnostics = diagnostics;
  }
}

const STYLES = { error: '1;31', warning: '1;33', place: '1', gutter: '2' } as const;
const CONTEXT_CHARACTERS = 100;

type Paint = (style: keyof typeof STYLES, text: string) => string;

/** Whether any of these is an error. */
export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** Each diagnostic as `file:line:column: severity: message`, then its line with a caret. No line break ends it. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], options: { color?: boolean } = {}): string {
  const paint: Paint = (style, text) => (options.color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
  return diagnostics.map((diagnostic) => format(diagnostic, paint)).join('\n');
}

/** The line and the column of an offset, both counted from 1. */
export function positionOf(file: SourceFile, offset: number): { line: number; column: number } {
  const starts = lineStarts(file);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle]! <= offset) low = middle;
    else high = middle;
  }
  return { line: low + 1, column: offset - starts[low]! + 1 };
}

/** `file:line:column`, with the path from the working directory if the file is below it. */
export function placeText(file: SourceFile, offset?: number): string {
  const below = relative('.', file.path);
  const path = isAbsolute(file.path) && !below.startsWith('..') ? below : file.path;
  if (offset === undefined) return path;
  const { line, column } = positionOf(file, offset);
  return `${path}:${line}:${column}`;
}

const lineStarts = memoize(({ text }: SourceFile) => {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
});

function format({ severity, message, file, offset, length = 1 }: Diagnostic, paint: Paint): string {
  const place = file ? `${paint('place', `${printable(placeText(file, offset))}:`)} ` : '';
  const heading = `${place}${paint(severity, `${severity}:`)} ${message.split('\n').map(printable).join('\n  ')}`;
  if (!file || offset === undefined) return heading;

  const { line, column } = positionOf(file, offset);
  const lineEnd = (lineStarts(file)[line] ?? file.text.length + 1) - 1;
  const from = offset - Math.min(column - 1, CONTEXT_CHARACTERS);
  const to = Math.min(lineEnd, offset + CONTEXT_CHARACTERS);
  const shown = (start: number, end: number) => printable(file.text.slice(start, end).replaceAll('\t', '  '));
  const before = (column - 1 > CONTEXT_CHARACTERS ? '...' : '') + shown(from, offset);
  const carets = '^'.repeat(Math.max(1, textWidth(shown(offset, Math.min(to, offset + length)))));
  const number = String(line).padStart(5);
  return [
    heading,
    `${paint('gutter', `${number} |`)} ${before}${shown(offset, to)}${to < lineEnd ? '...' : ''}`,
    `${paint('gutter', `${' '.repeat(number.length)} |`)} ${' '.repeat(textWidth(before))}${paint(severity, carets)}`,
  ].join('\n');
}
