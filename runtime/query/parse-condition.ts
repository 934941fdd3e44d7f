import { MAX_NESTING } from '../types/limits.js';
import { didYouMean } from '../types/suggest.js';
import { canonicalNumber } from './number-text.js';
import { quoted } from './query-error.js';
import { WORD, type Scanner } from './scanner.js';
import type { Arithmetic, Comparison, Condition, Expression, Step } from './syntax.js';

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const COMPARISON = /<=|>=|<>|!=|<|>|=(?!=)/y;
const NEGATION = /!(?!=)/y;
const SUM = /[+-]/y;
const PRODUCT = /[*/]/y;
const RESERVED = ['AND', 'OR', 'NOT', 'NULL'];
const FUNCTIONS = ['ABS', 'SQRT'] as const;

/** The keywords that can follow an operand, for suggestions. */
export const OPERATOR_WORDS = ['AND', 'OR', 'NOT', 'BETWEEN', 'IN', 'LIKE', 'IS'];

/** Parses a condition, and leaves the scanner at what follows it. */
export function parseCondition(scanner: Scanner): Condition {
  return new ConditionParser(scanner).junction('OR');
}

/** Recursive descent, with one method for each level of precedence. */
class ConditionParser {
  readonly #scanner: Scanner;
  /** A chain such as `a + b + c` deepens the tree with no recursion here, but with some in all that walks it. */
  readonly #heights = new Map<Expression, number>();
  #depth = 0;

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
  }

  junction(kind: 'AND' | 'OR'): Expression {
    const next = (): Expression => (kind === 'OR' ? this.junction('AND') : this.#not());
    const first = next();
    const parts = [first];
    while (this.#scanner.accept(kind)) parts.push(next());
    if (parts.length === 1) return first;
    const operands = parts.flatMap((part) => (part.kind === kind ? part.operands : [part]));
    return this.#node({ kind, at: first.at, operands }, operands);
  }

  #not(): Expression {
    const { at } = this.#scanner;
    if (!this.#scanner.accept('NOT') && !this.#scanner.take(NEGATION)) return this.#predicate();
    const operand = this.#nested(() => this.#not());
    return this.#node({ kind: 'not', at, operand }, [operand]);
  }

  #predicate(): Expression {
    const scanner = this.#scanner;
    const operand = this.#sum();
    const { at } = scanner;
    const sign = scanner.take(COMPARISON);
    if (sign) {
      const operator = (sign === '<>' ? '!=' : sign) as Comparison;
      const right = this.#sum();
      return this.#node({ kind: 'compare', at, operator, left: operand, right }, [operand, right]);
    }
    if (scanner.accept('IS')) {
      const negated = scanner.accept('NOT');
      scanner.expect('NULL');
      return this.#node({ kind: 'null', at, operand, negated }, [operand]);
    }
    const negated = scanner.accept('NOT');
    if (scanner.accept('BETWEEN')) {
      const low = this.#sum();
      scanner.expect('AND');
      const high = this.#sum();
      return this.#node({ kind: 'between', at, operand, negated, low, high }, [operand, low, high]);
    }
    if (scanner.accept('IN')) {
      scanner.expect('(');
      const items: Expression[] = [];
      do items.push(this.#nested(() => this.#sum()));
      while (scanner.accept(','));
      if (!scanner.accept(')')) throw scanner.unexpected("',' or ')'");
      return this.#node({ kind: 'in', at, operand, negated, items }, [operand, ...items]);
    }
    if (scanner.accept('LIKE')) {
      const pattern = scanner.string();
      if (pattern === undefined) throw scanner.unexpected('a pattern in quotes');
      return this.#node({ kind: 'like', at, operand, negated, pattern }, [operand]);
    }
    if (negated) throw scanner.unexpected('BETWEEN, IN or LIKE', ['BETWEEN', 'IN', 'LIKE']);
    return operand;
  }

  #sum(): Expression {
    return this.#chain(SUM, () => this.#chain(PRODUCT, () => this.#signed()));
  }

  #chain(signs: RegExp, next: () => Expression): Expression {
    for (let left = next(); ;) {
      const { at } = this.#scanner;
      const operator = this.#scanner.take(signs) as Arithmetic | undefined;
      if (!operator) return left;
      const right = next();
      left = this.#node({ kind: 'arithmetic', at, operator, left, right }, [left, right]);
    }
  }

  #signed(): Expression {
    const { at } = this.#scanner;
    const sign = this.#scanner.take(SUM);
    if (!sign) return this.#operand();
    const operand = this.#nested(() => this.#signed());
    return sign === '+' ? operand : this.#node({ kind: 'negate', at, operand }, [operand]);
  }

  #operand(): Expression {
    const scanner = this.#scanner;
    const { at } = scanner;
    if (scanner.accept('(')) return this.#enclosed();
    const value = scanner.string();
    if (value !== undefined) return { kind: 'string', at, value };
    const number = scanner.take(NUMBER);
    if (number !== undefined) return this.#number(number, at);
    if (scanner.accept('TRUE')) return { kind: 'boolean', at, value: true };
    if (scanner.accept('FALSE')) return { kind: 'boolean', at, value: false };

    const word = scanner.peek(WORD)?.toUpperCase();
    if (word === 'NULL') throw scanner.error('NULL is not a value. Write IS NULL or IS NOT NULL.');
    if (word === undefined || RESERVED.includes(word)) throw scanner.unexpected('a property or a value');
    const steps: [Step, ...Step[]] = [this.#step()];
    if (scanner.accept('(')) {
      const kind = FUNCTIONS.find((name) => name === word);
      if (!kind) {
        const hint = didYouMean(word, FUNCTIONS) || ' There are ABS and SQRT.';
        throw scanner.error(`there is no function ${quoted(steps[0].name)}.${hint}`, at);
      }
      const operand = this.#enclosed();
      return this.#node({ kind, at, operand }, [operand]);
    }
    while (scanner.accept('.')) {
      if (steps.length === MAX_NESTING) throw this.#tooDeep();
      steps.push(this.#step());
    }
    return { kind: 'path', at, steps };
  }

  #number(text: string, at: number): Expression {
    const value = Number(text);
    if (value === Infinity || (value === 0 && /^[0.]*[1-9]/.test(text))) {
      throw this.#scanner.error(`the number ${quoted(text)} is out of range.`, at);
    }
    return { kind: 'number', at, text: canonicalNumber(text) };
  }

  #step(): Step {
    const { at } = this.#scanner;
    const name = this.#scanner.take(WORD);
    if (name === undefined) throw this.#scanner.unexpected('the name of a field or an alternative');
    return { name, at };
  }

  #enclosed(): Expression {
    const inner = this.#nested(() => this.junction('OR'));
    if (!this.#scanner.accept(')')) throw this.#scanner.unexpected("an operator or ')'", OPERATOR_WORDS);
    return inner;
  }

  #nested(parse: () => Expression): Expression {
    if (++this.#depth > MAX_NESTING) throw this.#tooDeep();
    const inner = parse();
    this.#depth--;
    return inner;
  }

  #node(node: Expression, children: readonly Expression[]): Expression {
    const height = 1 + children.reduce((most, child) => Math.max(most, this.#heights.get(child) ?? 0), 0);
    if (height > MAX_NESTING) throw this.#tooDeep(node.at);
    this.#heights.set(node, height);
    return node;
  }

  #tooDeep(at?: number): Error {
    return this.#scanner.error(`the condition is nested more than ${MAX_NESTING} levels deep.`, at);
  }
}
