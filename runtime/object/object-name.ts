import { SenError } from '../types/errors.js';

/** Refuses a name that an object cannot have. */
export function checkObjectName(name: unknown): void {
  if (typeof name === 'string' && /^[^ \p{Surrogate}]+$/u.test(name)) return;
  const found = typeof name === 'string' ? JSON.stringify(name) : typeof name;
  throw new SenError('invalid-name', `expected an object name, which is text with no space in it, got ${found}`);
}

/** The id of the object at that path: FNV-1a over its UTF-16 code units. */
export function objectId(path: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < path.length; i++) hash = Math.imul(hash ^ path.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
