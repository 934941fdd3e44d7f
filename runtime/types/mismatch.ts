import { SenError } from './errors.js';
import { printable } from './printable.js';

/** A value that does not fit its type. Each enclosing value adds its step to `path` as this passes through. */
export class Mismatch extends Error {
  path = '';

  /** The error for the user, who knows the outermost value as `place`. */
  at(place: string): SenError {
    const path = (place + this.path).replace(/^\./, '');
    return new SenError('invalid-value', path ? `${path}: ${this.message}` : this.message);
  }
}

/** Throws "expected this, got that". */
export function expected(what: string, value: unknown): never {
  throw new Mismatch(`expected ${what}, got ${describeValue(value)}`);
}

/** Throws `error` on, with one more step in its path if it is a mismatch. */
export function within(step: string, error: unknown): never {
  if (error instanceof Mismatch) error.path = step + error.path;
  throw error;
}

/** Gives a string back if UTF-8 can hold it, and refuses all else. */
export function checkString(value: unknown): string {
  if (typeof value !== 'string') expected('string', value);
  return /\p{Surrogate}/u.test(value) ? expected('string (with no half of a surrogate pair)', value) : value;
}

/** A short, printable account of any value, for a message. */
export function describeValue(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string')
    return printable(JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value) || value instanceof Uint8Array)
    return `${value.length} item${value.length === 1 ? '' : 's'}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
