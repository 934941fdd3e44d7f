import { SenError } from '../types/errors.js';
import { MAX_QUERY_BYTES } from '../types/limits.js';
import { busNameProblem, selectText } from './bus-name.js';
import { OPERATOR_WORDS, parseCondition } from './parse-condition.js';
import { printExpression } from './print.js';
import { QueryError } from './query-error.js';
import { Scanner } from './scanner.js';
import type { Query } from './syntax.js';

export type { Condition, Query } from './syntax.js';

const CLASS_NAME = /[\p{L}\p{M}\p{N}_-]+(?:\.[\p{L}\p{M}\p{N}_-]+)*/uy;
const BUS_NAME = /\S+/y;

/** Parses `SELECT class FROM session.bus [WHERE condition]`, or throws a `QueryError`. */
export function parseQuery(text: string): Query {
  if (typeof text !== 'string') throw new SenError('invalid-query', `expected a query as text, got ${typeof text}`);
  checkSize(text, '');
  const scanner = new Scanner(text);
  scanner.expect('SELECT');
  const className = scanner.accept('*') ? undefined : parseClassName(scanner);
  scanner.expect('FROM');
  const bus = parseBusName(scanner);
  const where = scanner.accept('WHERE') ? parseCondition(scanner) : undefined;
  if (!scanner.done) {
    throw where
      ? scanner.unexpected('an operator or the end of the query', OPERATOR_WORDS)
      : scanner.unexpected('WHERE or the end of the query', ['WHERE']);
  }
  const key = selectText(className, bus, where && printExpression(where));
  // Peers are sent the key: what they would refuse is refused here, where the author sees it.
  checkSize(key, ', with a space around each operator');
  return { className, bus, where, key, text };
}

function parseClassName(scanner: Scanner): string {
  const name = scanner.peek(CLASS_NAME);
  if (name === undefined || name.toUpperCase() === 'FROM') throw scanner.unexpected('* or the name of a class');
  scanner.take(CLASS_NAME);
  return name;
}

function parseBusName(scanner: Scanner): string {
  const { at } = scanner;
  const name = scanner.take(BUS_NAME);
  if (name === undefined) throw scanner.unexpected('a bus name of the form session.bus');
  const problem = busNameProblem(name);
  if (problem) throw scanner.error(`${problem}.`, at);
  return name;
}

function checkSize(text: string, counted: string): void {
  if (text.length > MAX_QUERY_BYTES || new TextEncoder().encode(text).length > MAX_QUERY_BYTES) {
    throw new QueryError(text, 0, `a query can have at most ${MAX_QUERY_BYTES} bytes${counted}.`);
  }
}
