import type { ConcreteType } from '../types/descriptors.js';
import type { Layout } from '../types/layout.js';
import { QueryError } from './query-error.js';
import type { Query } from './syntax.js';

/**
 * What an operand is to the language. An `integer` is a bigint in the generated source if its `bound` is beyond the safe
 * integers, else a number. A `Duration` and a `TimeStamp` are bigints of nanoseconds. An `enum` is its key.
 */
export type Kind = 'integer' | 'float' | 'Duration' | 'TimeStamp' | 'enum' | 'string' | 'bool' | 'composite';

/** A checked expression, as JavaScript source. */
export interface Operand {
  readonly kind: Kind;
  readonly code: string;
  /** Source for the tests that must pass, in order, for it to have a value. Only then may `code` run. */
  readonly guards: readonly string[];
  /** Where it stands in the query. */
  readonly at: number;
  /** The greatest magnitude of an integer. */
  readonly bound?: number;
  /** Source for the nearest number to a 64-bit integer, which makes no bigint. */
  readonly rounded?: string;
  /** The declared type whose unit, names or precision a literal takes when it meets this operand. */
  readonly type?: ConcreteType;
  /** The unit's abbreviation, which sums and differences keep. */
  readonly unit?: string;
  /** How a number or a string was written. */
  readonly literal?: { readonly text: string; readonly negative?: boolean };
}

/** Whether an operand's source gives a bigint. */
export function isBig(operand: Operand): boolean {
  return isTime(operand) || (operand.bound ?? 0) > Number.MAX_SAFE_INTEGER;
}

/** Whether an operand is in nanoseconds. */
export function isTime({ kind }: Operand): boolean {
  return kind === 'Duration' || kind === 'TimeStamp';
}

/** Source for a test that is false when a guard fails. */
export function guarded(guards: readonly string[], test: string): string {
  return `(${[...guards, test].join(' && ')})`;
}

/** What the source of one condition refers to: the row `r`, its view `v` and offset `o`, constants and variables. */
export class Scope {
  readonly query: Query;
  readonly layout: Layout;
  /** The indexes of the properties that the condition reads. */
  readonly reads = new Set<number>();
  readonly #constants = new Map<unknown, string>();
  readonly #variables: string[] = [];

  constructor(query: Query, layout: Layout) {
    this.query = query;
    this.layout = layout;
  }

  /** The name for a value. All that comes from a query or a type reaches the source this way. */
  constant(value: unknown): string {
    let name = this.#constants.get(value);
    if (name === undefined) this.#constants.set(value, (name = `k${this.#constants.size}`));
    return name;
  }

  /** The name of a new variable. */
  variable(): string {
    const name = `t${this.#variables.length}`;
    this.#variables.push(name);
    return name;
  }

  /** The body of a function of `constants` that returns the test of a row, and the values for that parameter. */
  program(test: string): { body: string; constants: unknown[] } {
    const names = [...this.#constants.values()].map((name, index) => `const ${name} = constants[${index}];`);
    const variables = ['v = r.view', 'o = r.offset', ...this.#variables].join(', ');
    return {
      body: `${names.join('\n')}\nreturn (r) => { let ${variables}; return ${test}; };`,
      constants: [...this.#constants.keys()],
    };
  }

  /** An error at an offset in the query. */
  error(at: number, cause: string): QueryError {
    return new QueryError(this.query.text, at, cause);
  }
}
