import { SenError } from '../types/errors.js';
import { printable } from '../types/printable.js';
import { quoted } from './query-error.js';

/** What would end a name in a query, hide in print, or pass for syntax that queries do not have. */
const FORBIDDEN = /[\s\p{Cc}\p{Cf}\p{Cs}"'(),;*]/u;

/** Why this is not a bus name, or `undefined` if it is one. */
export function busNameProblem(name: string): string | undefined {
  const forbidden = FORBIDDEN.exec(name);
  if (forbidden) return `the bus name ${quoted(name)} cannot hold ${quoted(forbidden[0])}`;
  const dot = name.indexOf('.');
  if (dot > 0 && dot < name.length - 1) return undefined;
  return `expected a bus name of the form session.bus, got ${quoted(name)}`;
}

/** Throws 'invalid-name' unless the name has the form `session.bus`. The session ends at the first dot. */
export function checkBusName(name: string): void {
  const problem = typeof name === 'string' ? busNameProblem(name) : `expected a bus name, got ${typeof name}`;
  if (problem) throw new SenError('invalid-name', printable(problem));
}

/** The text of the query for a class (`undefined` for any) on a bus, with an optional condition. */
export function selectText(className: string | undefined, bus: string, where?: string): string {
  checkBusName(bus);
  const all = `SELECT ${className ?? '*'} FROM ${bus}`;
  return where === undefined || where.trim() === '' ? all : `${all} WHERE ${where}`;
}
