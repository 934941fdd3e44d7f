import { homedir } from 'node:os';
import { join } from 'node:path';

/** A folder in the user's cache. Anything in it may be deleted at any time between runs. */
export function cacheDir(...path: string[]): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'sen-ts', ...path);
}
