/** The operators that compare two values. */
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
/** The operators that calculate with two values. */
export type Arithmetic = '+' | '-' | '*' | '/';

/** One word of a path, and where it starts in the query. */
export interface Step {
  readonly name: string;
  readonly at: number;
}

/** A part of a condition. `at` is the offset in the query that an error about it points to. */
export type Expression = { readonly at: number } & (
  | { readonly kind: 'number'; readonly text: string }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'path'; readonly steps: readonly [Step, ...Step[]] }
  | { readonly kind: 'not' | 'negate' | 'ABS' | 'SQRT'; readonly operand: Expression }
  | { readonly kind: 'AND' | 'OR'; readonly operands: readonly Expression[] }
  | {
      readonly kind: 'arithmetic';
      readonly operator: Arithmetic;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Expression; readonly right: Expression }
  | ({ readonly operand: Expression; readonly negated: boolean } & (
      | { readonly kind: 'between'; readonly low: Expression; readonly high: Expression }
      | { readonly kind: 'in'; readonly items: readonly Expression[] }
      | { readonly kind: 'like'; readonly pattern: string }
      | { readonly kind: 'null' }
    ))
);

/** What follows `WHERE`. */
export type Condition = Expression;

/** A parsed query. */
export interface Query {
  /** The qualified name of the class, or `undefined` for `*`. */
  readonly className: string | undefined;
  readonly bus: string;
  readonly where: Condition | undefined;
  /** The canonical text: equal for queries that differ only in spelling, and itself a query with the same meaning. */
  readonly key: string;
  /** The text as it was written, which errors quote. */
  readonly text: string;
}
