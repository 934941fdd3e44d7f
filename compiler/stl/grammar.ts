import { MismatchedTokenException, type IToken } from 'chevrotain';
import { MAX_NESTING } from '../../runtime/types/limits.js';
import { RecoveringParser } from './recovering-parser.js';
import type { Attribute, Container, Declaration, Literal, Member, TypeNode, Word } from './syntax.js';
import { isClosed, KEYWORDS as K, T, wordOf } from './tokens.js';

/** The rules for the head of a declaration, and for one member. `Parser` strings them together. */
export class Grammar extends RecoveringParser {
  #nesting = 0;

  protected name = this.RULE('name', (): Word => wordOf(this.CONSUME(T.Name)));

  protected qualifiedName = this.RULE('qualifiedName', (): Word => {
    const parts = [this.CONSUME(T.Name)];
    this.MANY(() => parts.push(this.CONSUME(T.Dot), this.CONSUME2(T.Name)));
    return this.#joined(parts, '');
  });

  protected text = this.RULE('text', (): Word => {
    const word = wordOf(this.CONSUME(T.Text));
    return { ...word, text: word.text.slice(1, isClosed(word.text) ? -1 : undefined) };
  });

  protected literal = this.RULE('literal', (): Literal => {
    const number = (): Literal => {
      const parts = [this.CONSUME(T.Number)];
      this.OPTION({ GATE: () => !this.atLineStart(), DEF: () => parts.push(this.CONSUME(T.Name)) });
      return { ...this.#joined(parts, ' '), kind: parts.length > 1 ? 'string' : 'number' };
    };
    return this.OR<Literal>({
      ERR_MSG: 'a number, a name or text in quotes',
      DEF: [
        { ALT: number },
        { ALT: () => ({ ...this.SUBRULE(this.text), kind: 'string' }) },
        { ALT: () => ({ ...this.SUBRULE(this.name), kind: 'name' }) },
      ],
    });
  });

  protected type: () => TypeNode = this.RULE('type', () =>
    this.OR<TypeNode>({
      ERR_MSG: 'a type',
      DEF: [{ ALT: () => this.SUBRULE(this.container) }, { ALT: () => this.SUBRULE(this.qualifiedName) }],
    }),
  );

  protected container = this.RULE('container', (): TypeNode => {
    const keyword = this.OR([K.sequence, K.array, K.optional].map((type) => ({ ALT: () => this.CONSUME(type) })));
    this.CONSUME(T.Less);
    const element = this.#nested(() => this.SUBRULE(this.type));
    const bound = this.OPTION(() => (this.CONSUME(T.Comma), wordOf(this.CONSUME(T.Number))));
    this.CONSUME(T.Greater);
    return this.ACTION(() => ({ ...wordOf(keyword), text: keyword.tokenType.name, element, bound }));
  });

  protected attributes = this.RULE('attributes', (): Attribute[] => {
    const attributes: Attribute[] = [];
    this.OPTION(() => {
      this.CONSUME(T.OpenBracket);
      this.#list(() => {
        const name = this.SUBRULE(this.name);
        const value = this.OPTION2(() => (this.CONSUME(T.Colon), this.SUBRULE(this.literal)));
        attributes.push({ ...name, value });
        this.#commaInList();
      });
      this.CONSUME(T.CloseBracket);
    });
    return attributes;
  });

  protected field = this.RULE('field', (): Member => {
    const name = this.SUBRULE(this.name);
    this.CONSUME(T.Colon);
    const type = this.SUBRULE(this.type);
    return { name, type, value: this.OPTION(() => (this.CONSUME(T.Equals), this.SUBRULE(this.literal))) };
  });

  protected enumerator = this.RULE('enumerator', (): Member => {
    const name = this.SUBRULE(this.name);
    const number = this.OPTION(() => (this.CONSUME(T.Equals), wordOf(this.CONSUME(T.Number))));
    return { name, value: number && { ...number, kind: 'number' } };
  });

  protected alternative = this.RULE('alternative', (): Member => {
    const GATE = () => this.LA(2).tokenType === T.Colon;
    const name = this.OPTION({ GATE, DEF: () => [this.SUBRULE(this.name), this.CONSUME(T.Colon)] as const })?.[0];
    const type = this.SUBRULE(this.type);
    return { name: name ?? type, type };
  });

  protected signature = this.RULE('signature', (): Member => {
    const name = this.SUBRULE(this.name);
    const args: Member[] = [];
    this.CONSUME(T.OpenParen);
    this.#list(() => {
      const first = this.LA(1);
      const argument = this.SUBRULE(this.field);
      const last = this.LA(0);
      this.#commaInList();
      this.ACTION(() => args.push(this.documented(argument, first, [last, this.LA(0)])));
    });
    this.CONSUME(T.CloseParen);
    return { name, args, type: this.OPTION(() => (this.CONSUME(T.Arrow), this.SUBRULE(this.type))) };
  });

  protected classMember = this.RULE('classMember', (): Member => {
    const member = this.OR<Member>({
      ERR_MSG: '"var", "fn", "event" or "}"',
      DEF: [
        { ALT: () => (this.CONSUME(K.var), { ...this.SUBRULE(this.field), kind: 'var' }) },
        { ALT: () => (this.CONSUME(K.fn), { ...this.SUBRULE(this.signature), kind: 'fn' }) },
        { ALT: () => (this.CONSUME(K.event), { ...this.SUBRULE2(this.signature), kind: 'event' }) },
      ],
    });
    return { ...member, attributes: this.SUBRULE(this.attributes) };
  });

  protected base = this.RULE('base', (): Word & { extended: boolean } => {
    const extended = this.OR({
      ERR_MSG: '"extends" or "implements"',
      DEF: [{ ALT: () => (this.CONSUME(K.extends), true) }, { ALT: () => (this.CONSUME(K.implements), false) }],
    });
    return { ...this.SUBRULE(this.qualifiedName), extended };
  });

  protected classHead = this.RULE('classHead', (): Declaration => {
    const abstract = this.OPTION(() => this.CONSUME(K.abstract)) !== undefined;
    const kind = this.OR<'class' | 'interface'>({
      ERR_MSG: '"class"',
      DEF: [
        { ALT: () => (this.CONSUME(K.class), 'class') },
        { GATE: () => !abstract, ALT: () => (this.CONSUME(K.interface), 'interface') },
      ],
    });
    const name = this.SUBRULE(this.name);
    const [parents, interfaces]: [Word[], Word[]] = [[], []];
    this.ACTION(() => (this.at(K.extends, K.implements) ? this.separator(T.Colon) : this.accept(T.Colon)));
    this.ACTION(() => {
      while (this.at(K.extends, K.implements) || (this.at(T.Name) && this.#afterColonOrComma())) {
        this.repairKeyword(['extends', 'implements'], '"extends" or "implements"');
        const base = this.base();
        (base.extended ? parents : interfaces).push(base);
        this.accept(T.Comma);
      }
    });
    return { kind, name, abstract, parents, interfaces };
  });

  protected head = this.RULE('head', (): Declaration => {
    const enumHead = (): Declaration => {
      this.CONSUME(K.enum);
      const name = this.SUBRULE(this.name);
      this.CONSUME(T.Colon);
      return { kind: 'enum', name, type: this.SUBRULE(this.type) };
    };
    const structHead = (): Declaration => {
      this.CONSUME(K.struct);
      const name = this.SUBRULE2(this.name);
      const parent = this.OPTION(() => (this.CONSUME2(T.Colon), this.SUBRULE(this.qualifiedName)));
      return { kind: 'struct', name, parents: parent && [parent] };
    };
    const quantityHead = (): Declaration => {
      this.CONSUME(K.quantity);
      this.CONSUME(T.Less);
      const type = this.SUBRULE2(this.type);
      const unit = this.OPTION2(() => (this.CONSUME(T.Comma), this.SUBRULE3(this.name)));
      this.CONSUME(T.Greater);
      return { kind: 'quantity', type, unit, name: this.SUBRULE4(this.name) };
    };
    const containerHead = (): Declaration => {
      const type = this.SUBRULE(this.container);
      return { kind: type.text as Container, type, name: this.SUBRULE5(this.name) };
    };
    const aliasHead = (): Declaration => {
      this.CONSUME(K.alias);
      return { kind: 'alias', name: this.SUBRULE6(this.name), type: this.SUBRULE3(this.type) };
    };
    const variantHead = (): Declaration => (
      this.CONSUME(K.variant),
      { kind: 'variant', name: this.SUBRULE7(this.name) }
    );
    const heads = [enumHead, structHead, quantityHead, containerHead, aliasHead, variantHead];
    const head = this.OR({
      ERR_MSG: 'a declaration',
      DEF: [...heads, () => this.SUBRULE(this.classHead)].map((ALT) => ({ ALT })),
    });
    return { ...head, attributes: this.SUBRULE(this.attributes) };
  });

  #afterColonOrComma(): boolean {
    return this.LA(0).tokenType === T.Colon || this.LA(0).tokenType === T.Comma;
  }

  // A list whose bracket was left open ends where the next member or statement begins.
  #list(entry: () => void): void {
    this.MANY({ GATE: () => !this.atMember() && !this.atStatement(), DEF: entry });
  }

  #commaInList(): void {
    this.ACTION(() =>
      this.at(T.Name) && !this.atMember() && !this.atStatement() ? this.separator(T.Comma) : this.accept(T.Comma),
    );
  }

  #joined(parts: readonly IToken[], glue: string): Word {
    const [first, last] = [wordOf(parts[0]!), wordOf(parts.at(-1)!)];
    const text = parts.map(({ image }) => image).join(glue);
    return { text, offset: first.offset, length: last.offset + last.length - first.offset };
  }

  #nested(rule: () => TypeNode): TypeNode {
    if (this.#nesting >= MAX_NESTING) {
      const message = `types are nested deeper than the limit of ${MAX_NESTING} levels`;
      throw new MismatchedTokenException(message, this.LA(1), this.LA(0));
    }
    this.#nesting++;
    try {
      return rule();
    } finally {
      this.#nesting--;
    }
  }
}
