import type { ClassType } from '../types/descriptors.js';
import { layoutOf } from '../types/layout.js';
import { Scope } from './operand.js';
import type { Query } from './syntax.js';
import { translateCondition } from './translate.js';

/** Throws a `QueryError` if the condition names what the class lacks, or mixes types that do not go together. */
export function checkQuery(query: Query, type: ClassType): void {
  if (query.where) translateCondition(new Scope(query, layoutOf(type)), query.where);
}
