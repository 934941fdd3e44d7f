import { SenError } from './errors.js';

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
  throw new Mismatch(`expected ${what}, got ${describe(value)}`);
}

/** Throws `error` on, with one more step in its path if it is a mismatch. */
export function within(step: string, error: unknown): never {
  if (error instanceof Mismatch) error.path = step + error.path;
  throw error;
}

function describe(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value) || value instanceof Uint8Array)
    return `${value.length} item${value.length === 1 ? '' : 's'}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
