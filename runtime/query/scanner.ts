import { didYouMean } from '../types/suggest.js';
import { QueryError, quoted } from './query-error.js';

const SPACE = /\s*/y;
const ANY_TOKEN = /[\p{L}\p{N}_]+|[<>=!&|]+|[^]/uy;

/** A name or a keyword. Which of the two it is depends on where it stands. */
export const WORD = /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy;

/** Reads a query from left to right. The parser says what it looks for, so keywords stay legal as names. */
export class Scanner {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
    this.#advance(0);
  }

  /** The offset of the next token. */
  get at(): number {
    return this.#at;
  }

  /** Whether nothing is left. */
  get done(): boolean {
    return this.#at === this.#text.length;
  }

  /** What a sticky pattern matches here, without taking it. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#text)?.[0];
  }

  /** Takes what a sticky pattern matches here. */
  take(pattern: RegExp): string | undefined {
    const found = this.peek(pattern);
    if (found !== undefined) this.#advance(found.length);
    return found;
  }

  /** Takes a keyword, in any case, or a sign, if it is next. */
  accept(token: string): boolean {
    const found = /^[A-Z]/.test(token)
      ? this.peek(WORD)?.toLowerCase() === token.toLowerCase()
      : this.#text.startsWith(token, this.#at);
    if (found) this.#advance(token.length);
    return found;
  }

  /** Takes a keyword or a sign that must be next. */
  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(/^[A-Z]/.test(token) ? token : quoted(token), [token]);
  }

  /** Takes quoted text, if it is next. A quote inside it is written twice. */
  string(): string | undefined {
    const quote = this.#text[this.#at];
    if (quote !== '"' && quote !== "'") return undefined;
    let end = this.#text.indexOf(quote, this.#at + 1);
    while (end >= 0 && this.#text[end + 1] === quote) end = this.#text.indexOf(quote, end + 2);
    if (end < 0) throw this.error(`this text has no closing ${quote}`);
    const value = this.#text.slice(this.#at + 1, end).replaceAll(quote + quote, quote);
    this.#advance(end + 1 - this.#at);
    return value;
  }

  /** An error at an offset, by default that of the next token. */
  error(cause: string, at = this.#at): QueryError {
    return new QueryError(this.#text, at, cause);
  }

  /** The error for a next token that is not what was expected, with the nearest of `keywords`. */
  unexpected(expected: string, keywords: readonly string[] = []): QueryError {
    const found = this.peek(ANY_TOKEN);
    if (found === undefined) return this.error(`expected ${expected}, got the end of the query.`);
    return this.error(`expected ${expected}, got ${quoted(found)}.${this.#hint(found, keywords)}`);
  }

  #hint(found: string, keywords: readonly string[]): string {
    if (found === '&&') return ' Write AND.';
    if (found === '||') return ' Write OR.';
    if (found === '==') return ' Write a single =.';
    if (/[‘’“”]/.test(found)) return ' Write straight quotes.';
    const word = found.toUpperCase();
    return this.peek(WORD) && !keywords.includes(word) ? didYouMean(word, keywords) : '';
  }

  #advance(length: number): void {
    this.#at += length;
    this.#at += this.peek(SPACE)?.length ?? 0;
  }
}
