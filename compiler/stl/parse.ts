import { EOF, tokenMatcher, type IToken } from 'chevrotain';
import { Comments } from './comments.js';
import { Grammar } from './grammar.js';
import { STATEMENTS } from './recovering-parser.js';
import type { Declaration, Member, Report, Syntax } from './syntax.js';
import { KEYWORDS as K, T, tokenize, wordOf } from './tokens.js';

const WITH_BODY: readonly string[] = ['enum', 'struct', 'variant', 'class', 'interface'];

class Parser extends Grammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  parse(text: string, report: Report): Syntax {
    const { tokens, comments } = tokenize(text, report);
    this.input = tokens;
    this.report = report;
    this.comments = new Comments(tokens, comments);
    const syntax: Syntax = { imports: [], packages: [], declarations: [], lostNames: new Set() };
    this.file(syntax);
    [this.input, this.report, this.comments] = [[], () => {}, new Comments([], [])];
    return syntax;
  }

  protected file = this.RULE('file', (syntax: Syntax) =>
    this.ACTION(() => {
      while (!this.at(EOF)) if (!this.accept(T.Semicolon)) this.#statement(syntax);
    }),
  );

  #statement(syntax: Syntax): void {
    const [first, second] = [this.LA(1), this.LA(2)];
    this.repairKeyword(STATEMENTS, 'a declaration');
    if (this.accept(K.import)) {
      const path = this.attempt(() => this.text());
      if (path) syntax.imports.push(path);
      else this.#skipLine();
    } else if (this.accept(K.package)) {
      const name = this.attempt(() => this.qualifiedName());
      syntax.packages.push(name ?? { ...wordOf(first), text: '' });
      if (name) this.#endStatement();
      else this.#skipLine();
    } else {
      const losses = this.losses;
      const head = this.attempt(() => this.head()) ?? this.#lostHead(first, second, syntax);
      if (head) syntax.declarations.push({ ...this.#rest(head, first), damaged: this.losses > losses });
    }
  }

  // A type whose head is unreadable still has its name, so that its uses raise no more errors, and its body.
  #lostHead(first: IToken, second: IToken, syntax: Syntax): Declaration | undefined {
    const kind = first.tokenType.name as Declaration['kind'];
    const named = WITH_BODY.includes(kind) && tokenMatcher(second, T.Name);
    if (this.LA(1) === first) this.SKIP_TOKEN();
    this.skipUntil(() => named && this.at(T.OpenBrace, T.Semicolon));
    if (named) return { kind, name: wordOf(second) };
    for (let back = 0; this.LA(back).startOffset > first.startOffset; back--) syntax.lostNames.add(this.LA(back).image);
    return undefined;
  }

  #rest(head: Declaration, first: IToken): Declaration {
    const ends = [this.LA(0)];
    let members: Member[] = [];
    if (!WITH_BODY.includes(head.kind)) {
      this.#endStatement();
    } else if (!(head.kind === 'struct' && this.accept(T.Semicolon))) {
      if (!this.at(T.OpenBrace)) {
        this.expected(head.kind === 'struct' ? '"{" or ";"' : '"{"', '', this.atLineStart());
        this.losses++;
        this.skipUntil(() => this.atLineStart() || this.at(T.OpenBrace, T.Semicolon));
      }
      const opened = this.accept(T.OpenBrace);
      ends.push(this.LA(0));
      if (opened || !(this.atStatement() || this.at(T.Semicolon))) members = this.#body(head.kind);
      ends.push(this.LA(0));
      this.accept(T.Semicolon);
    }
    return this.documented({ ...head, members }, first, [...ends, this.LA(0)]);
  }

  #body(kind: Declaration['kind']): Member[] {
    const inClass = kind === 'class' || kind === 'interface';
    const rule = inClass
      ? this.classMember
      : kind === 'enum'
        ? this.enumerator
        : kind === 'struct'
          ? this.field
          : this.alternative;
    const members: Member[] = [];
    while (!this.at(T.CloseBrace) && !this.atStatement()) {
      const first = this.LA(1);
      if (inClass) this.repairKeyword(['var', 'fn', 'event'], '"var", "fn", "event" or "}"');
      const member = this.attempt(() => rule.call(this));
      const last = this.LA(0);
      if (!member && this.LA(1) === first) this.SKIP_TOKEN();
      if (inClass) this.#endClassMember(member !== undefined);
      else this.#endEntry(member !== undefined);
      if (member) members.push(this.documented(member, first, [last, this.LA(0)]));
    }
    if (!this.accept(T.CloseBrace)) this.expected('"}"', '', true);
    return members;
  }

  #endClassMember(whole: boolean): void {
    if (whole) this.separator(T.Semicolon);
    if (whole && (this.atLineStart() || this.LA(0).tokenType === T.Semicolon)) return;
    this.skipUntil(() => this.atMember() || this.at(T.Semicolon, T.CloseBrace));
    this.accept(T.Semicolon);
  }

  #endEntry(whole: boolean): void {
    if (whole && (this.at(T.CloseBrace) || this.atStatement())) return;
    const last = this.LA(0);
    if (whole) this.separator(T.Comma);
    const atField = () => this.at(T.Name) && this.LA(2).tokenType === T.Colon;
    if (whole && (this.LA(0) !== last || atField())) return;
    this.skipUntil(() => this.at(T.Comma, T.Semicolon, T.CloseBrace) || (this.atLineStart() && this.at(T.Name)));
    if (this.at(T.Comma, T.Semicolon)) this.SKIP_TOKEN();
  }

  #endStatement(): void {
    this.separator(T.Semicolon);
    if (this.LA(0).tokenType !== T.Semicolon) this.#skipLine();
  }

  #skipLine(): void {
    this.skipUntil(() => this.atLineStart() || this.at(T.Semicolon));
  }
}

// Analysing the grammar costs more than reading most files. Nothing is kept from one file to the next.
const parser = new Parser();

/** Reads an STL file. A mistake is reported, and costs at most the member or the statement that it is in. */
export function parseStl(text: string, report: Report): Syntax {
  return parser.parse(text, report);
}
