import { findAncestor } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import type { Layout, Row } from '../types/layout.js';
import { compileSource } from '../types/specialise.js';
import { Scope } from './operand.js';
import { QueryError } from './query-error.js';
import type { Query } from './syntax.js';
import { translateCondition } from './translate.js';

/** Which objects of one class a query selects. */
export interface Filter {
  /** The indexes of the properties that the answer depends on, in order. */
  readonly reads: readonly number[];
  /** Whether an object matches, or `undefined` if all do. */
  readonly test: ((row: Row) => boolean) | undefined;
}

/**
 * The filter for one class, or `undefined` if the query selects another class or its condition does not apply.
 * `onMisfit` hears why it does not.
 */
export function compileFilter(
  query: Query,
  layout: Layout,
  onMisfit?: (error: QueryError) => void,
): Filter | undefined {
  if (query.className !== undefined && !findAncestor(layout.type, query.className)) return undefined;
  if (!query.where) return { reads: [], test: undefined };
  const scope = new Scope(query, layout);
  let source: string;
  try {
    source = translateCondition(scope, query.where);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    onMisfit?.(error);
    return undefined;
  }
  const { body, constants } = scope.program(source);
  const test = compileSource<(row: Row) => boolean>('filter', { constants }, body);
  if (!test) throw new SenError('not-allowed', 'a WHERE needs code generation, which this process forbids');
  return { reads: [...scope.reads].sort((a, b) => a - b), test };
}
