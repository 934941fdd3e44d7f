import { createToken, Lexer, type IToken, type TokenType } from 'chevrotain';
import type { Report, Word } from './syntax.js';

function token(name: string, label: string, pattern: RegExp | string): TokenType {
  return createToken({ name, label, pattern, line_breaks: false });
}

function symbol(name: string, text: string): TokenType {
  return token(name, `"${text}"`, text);
}

// Letters beyond ASCII are taken in, so that such a name gives one message and not one for each piece.
const Name = token('Name', 'a name', /[A-Za-z_\u00c0-\u167f][\w\u00c0-\u167f]*/);

// No word is reserved: a keyword is a name wherever a name can stand.
function keyword(text: string): TokenType {
  return createToken({ name: text, label: `"${text}"`, pattern: text, longer_alt: Name, categories: Name });
}

const WORDS = [
  ...(['import', 'package', 'enum', 'struct', 'variant', 'sequence', 'array', 'optional', 'quantity'] as const),
  ...(['alias', 'abstract', 'class', 'interface', 'extends', 'implements', 'var', 'fn', 'event'] as const),
];

/** A word that has a meaning in the grammar. */
export type Keyword = (typeof WORDS)[number];

/** The token of each keyword. */
export const KEYWORDS = Object.fromEntries(WORDS.map((text) => [text, keyword(text)])) as Record<Keyword, TokenType>;

/** The other tokens. */
export const T = {
  Name,
  Number: token('Number', 'a number', /[+-]?(0[xX][\da-fA-F]+|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)/),
  Text: token('Text', 'text in quotes', /"[^"\n]*"?|'[^'\n]*'?/),
  Arrow: symbol('Arrow', '->'),
  OpenBrace: symbol('OpenBrace', '{'),
  CloseBrace: symbol('CloseBrace', '}'),
  OpenBracket: symbol('OpenBracket', '['),
  CloseBracket: symbol('CloseBracket', ']'),
  OpenParen: symbol('OpenParen', '('),
  CloseParen: symbol('CloseParen', ')'),
  Less: symbol('Less', '<'),
  Greater: symbol('Greater', '>'),
  Colon: symbol('Colon', ':'),
  Semicolon: symbol('Semicolon', ';'),
  Comma: symbol('Comma', ','),
  Dot: symbol('Dot', '.'),
  Equals: symbol('Equals', '='),
} as const;

/** All tokens, in the order in which the lexer tries them. The last takes any character, for the parser to refuse. */
export const VOCABULARY: TokenType[] = [
  createToken({ name: 'Space', pattern: /[\s\u200b]+/, group: Lexer.SKIPPED, line_breaks: true }),
  createToken({ name: 'Comment', pattern: /\/\/[^\n]*|\/\*[^]*?\*\/|\/\*[^]*/, group: 'comments', line_breaks: true }),
  ...WORDS.toSorted((a, b) => b.length - a.length).map((text) => KEYWORDS[text]),
  ...Object.values(T),
  createToken({ name: 'Stray', pattern: /[\ud800-\udbff][\udc00-\udfff]|[^\n]/, line_breaks: false }),
];

const lexer = new Lexer(VOCABULARY, { lineTerminatorsPattern: /\n/g, lineTerminatorCharacters: ['\n'] });

/** Cuts STL into tokens and comments. */
export function tokenize(text: string, report: Report): { tokens: IToken[]; comments: IToken[] } {
  const { tokens, groups } = lexer.tokenize(text);
  const comments = groups.comments ?? [];
  for (const found of tokens) {
    const { image, tokenType } = found;
    if (tokenType === Name && /\W/.test(image)) {
      report(wordOf(found), `the name "${image}" may hold only the letters A to Z, digits and "_"`);
    } else if (tokenType === T.Text && !isClosed(image)) {
      report(wordOf(found), `this text has no closing ${image.charAt(0)} on its line`);
    }
  }
  const last = comments.at(-1);
  if (last?.image.startsWith('/*') && !last.image.slice(2).endsWith('*/')) {
    report({ offset: last.startOffset, length: 2 }, 'this comment has no closing "*/"');
  }
  return { tokens, comments };
}

/** Whether a text token ends with the quote that it began with. */
export function isClosed(image: string): boolean {
  return image.length > 1 && image.endsWith(image.charAt(0));
}

/** A token's text and place. */
export function wordOf({ image, startOffset }: IToken): Word {
  return { text: image, offset: startOffset, length: image.length };
}
