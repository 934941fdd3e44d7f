import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { TestContext } from 'vitest';
import { checkout } from './folders.js';

type Context = Pick<TestContext, 'skip'>;

/** Skips the test, saying what is missing, unless `present`. With CI=true it fails instead. */
export function requires(context: Context, present: boolean, what: string): void {
  if (present) return;
  if (process.env.CI === 'true') throw new Error(`This test needs ${what}.`);
  context.skip(`needs ${what}`);
}

/** The path of a system program that the test needs: `test('...', (context) => { requireProgram(context, 'tmux') })`. */
export function requireProgram(context: Context, name: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(existsSync);
  requires(context, found !== undefined, `the program ${name}`);
  return found!;
}

/** The path of a file that the test needs from the folder `shared` beside the checkout. */
export function requireShared(context: Context, path: string): string {
  const found = join(checkout, '..', 'shared', path);
  requires(context, existsSync(found), `../shared/${path}`);
  return found;
}
