import { SenError } from '../types/errors.js';
import { printable } from '../types/printable.js';

/** How many characters of a long line are shown on each side of the caret. */
const CONTEXT = 70;

/** A mistake in a query. The message gives the column and the cause, and then the text with a caret. */
export class QueryError extends SenError {
  /** The index in the query's text of the mistake. */
  readonly offset: number;
  /** What is wrong, without the place. */
  readonly problem: string;

  constructor(text: string, offset: number, cause: string) {
    super('invalid-query', describe(text, offset, cause));
    this.offset = offset;
    this.problem = cause;
  }
}

/** A piece of a query in quotes, cut short enough for a message. */
export function quoted(piece: string): string {
  return `'${piece.length > 60 ? `${piece.slice(0, 60)}...` : piece}'`;
}

function describe(text: string, offset: number, cause: string): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  const before = [...(lines.at(-1) ?? '')];
  const after = [...(text.slice(offset, offset + 4 * CONTEXT).split(/[\r\n]/)[0] ?? '')];
  const show = (characters: string[]): string => printable(characters.join('').replaceAll('\t', ' '));
  const left = (before.length > CONTEXT ? '...' : '') + show(before.slice(-CONTEXT));
  const right = show(after.slice(0, CONTEXT)) + (after.length > CONTEXT ? '...' : '');
  const place = `${lines.length > 1 ? `line ${lines.length}, ` : ''}column ${before.length + 1}`;
  return `query, ${place}: ${printable(cause)}\n  ${left}${right}\n  ${' '.repeat([...left].length)}^`;
}
