import { EmbeddedActionsParser, EOF, isRecognitionException, tokenLabel, tokenMatcher } from 'chevrotain';
import type { IParserErrorMessageProvider, IToken, TokenType } from 'chevrotain';
import { didYouMean, suggest } from '../../runtime/types/suggest.js';
import { Comments } from './comments.js';
import type { Documentation, Report } from './syntax.js';
import { isClosed, KEYWORDS, T, VOCABULARY, wordOf, type Keyword } from './tokens.js';

/** The keywords that a statement outside any braces begins with. */
export const STATEMENTS: readonly Keyword[] = [
  ...(['import', 'package', 'enum', 'struct', 'variant', 'sequence', 'array', 'optional', 'quantity'] as const),
  ...(['alias', 'abstract', 'class', 'interface'] as const),
];

const LONGEST_QUOTE = 40;
const LONGEST_CONTAINER = 40;

const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => expectation(tokenLabel(expected), actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => expectation('a declaration', firstRedundant),
  buildNoViableAltMessage: ({ customUserDescription = 'more', actual }) =>
    expectation(customUserDescription, actual[0]!),
  buildEarlyExitMessage: ({ customUserDescription = 'more', actual }) => expectation(customUserDescription, actual[0]!),
};

function expectation(expected: string, found: IToken): string {
  if (found.tokenType === EOF) return `expected ${expected}, got the end of the file`;
  const image = found.image.length > LONGEST_QUOTE ? `${found.image.slice(0, LONGEST_QUOTE)}...` : found.image;
  return `expected ${expected}, got ${found.tokenType === T.Text ? image : `"${image}"`}`;
}

/**
 * How the parser goes on after a mistake, so that each gives one message. Chevrotain's own re-synchronisation knows
 * nothing of lines, and takes every keyword here for the name that it may also be.
 */
export class RecoveringParser extends EmbeddedActionsParser {
  protected report: Report = () => {};
  protected comments = new Comments([], []);
  /** How many times tokens were given up. */
  protected losses = 0;
  #lastFailure: IToken | undefined;

  constructor() {
    super(VOCABULARY, { errorMessageProvider: MESSAGES, maxLookahead: 2, skipValidations: true });
  }

  protected at(...types: TokenType[]): boolean {
    return types.some((type) => tokenMatcher(this.LA(1), type));
  }

  protected accept(type: TokenType): boolean {
    const found = this.at(type);
    if (found) this.SKIP_TOKEN();
    return found;
  }

  protected atLineStart(): boolean {
    return this.LA(1).startLine !== this.LA(0).endLine;
  }

  /** Whether a statement begins here, and not a member whose name or type is spelt like one. */
  protected atStatement(): boolean {
    const keyword = this.LA(1).tokenType.name as Keyword;
    if (!STATEMENTS.includes(keyword)) return this.at(EOF);
    const [before, after] = [this.LA(0).tokenType, this.LA(2)];
    if (after.tokenType === T.Less) return this.#isNamedContainer();
    const named = tokenMatcher(after, keyword === 'import' ? T.Text : T.Name);
    const begins = this.atLineStart() || before === T.Semicolon || before === T.CloseBrace;
    return named && begins && after.startLine === this.LA(1).startLine;
  }

  protected atMember(): boolean {
    return this.at(KEYWORDS.var, KEYWORDS.fn, KEYWORDS.event) && tokenMatcher(this.LA(2), T.Name);
  }

  protected documented<N extends { doc?: Documentation }>(node: N, first: IToken, ends: readonly IToken[]): N {
    return { ...node, doc: this.comments.take(first, ends) };
  }

  /** Reports that something else should stand here. What is missing at the end of a line is shown there. */
  protected expected(what: string, hint = '', afterPrevious = false): void {
    this.#fail(expectation(what, this.LA(1)) + hint, afterPrevious);
  }

  /** Runs a rule. If it fails, this reports why and gives nothing. */
  protected attempt<R>(rule: () => R): R | undefined {
    try {
      return rule();
    } catch (error) {
      if (!(error instanceof Error && isRecognitionException(error))) throw error;
      this.#fail(error.message, this.atLineStart() && this.LA(0).tokenType !== T.Semicolon);
      this.errors = [];
      this.losses++;
      return undefined;
    }
  }

  /** Gives up tokens until `done` holds outside any brackets opened on the way, or a statement begins. */
  protected skipUntil(done: () => boolean): void {
    for (let depth = 0; !this.atStatement() && !((depth <= 0 || this.atLineStart()) && done()); this.SKIP_TOKEN()) {
      if (this.at(T.OpenParen, T.OpenBracket, T.Less, T.OpenBrace)) depth++;
      else if (this.at(T.CloseParen, T.CloseBracket, T.Greater, T.CloseBrace)) depth--;
    }
  }

  /** Takes the `;` or `,` that must come, or goes on as if it had. */
  protected separator(type: TokenType): void {
    if (this.accept(type)) return;
    const swapped = this.at(T.Comma, T.Semicolon);
    this.expected(tokenLabel(type), '', !swapped && this.atLineStart());
    if (swapped) this.SKIP_TOKEN();
  }

  /** Reads a misspelt keyword as the one that was meant. */
  protected repairKeyword(keywords: readonly Keyword[], what: string): void {
    const token = this.LA(1);
    const meant = token.tokenType === T.Name && (suggest(token.image, keywords) as Keyword | undefined);
    if (!meant) return;
    this.expected(what, `.${didYouMean(token.image, keywords)}`);
    Object.assign(token, { tokenType: KEYWORDS[meant], tokenTypeIdx: KEYWORDS[meant].tokenTypeIdx });
  }

  // Only a declaration has a name after the last `>`.
  #isNamedContainer(): boolean {
    if (this.LA(0).tokenType === T.Colon || this.LA(0).tokenType === T.Less) return false;
    let ahead = 2;
    while (ahead < LONGEST_CONTAINER && this.LA(ahead).startLine === this.LA(1).startLine) {
      if (this.LA(ahead++).tokenType !== T.Greater || !tokenMatcher(this.LA(ahead), T.Name)) continue;
      return this.LA(ahead).startLine === this.LA(1).startLine;
    }
    return false;
  }

  #fail(message: string, afterPrevious: boolean): void {
    const [previous, token] = [this.LA(0), this.LA(1)];
    const afterOpenText = previous.tokenType === T.Text && !isClosed(previous.image);
    const key = token.tokenType === EOF ? previous : token;
    if (afterOpenText || key === this.#lastFailure) return;
    this.#lastFailure = key;
    const atEnd = token.tokenType === EOF || (afterPrevious && previous.tokenType !== EOF);
    this.report(atEnd ? { offset: previous.startOffset + previous.image.length, length: 1 } : wordOf(token), message);
  }
}
