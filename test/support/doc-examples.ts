import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, type Files } from './folders.js';

/** The examples of a page that begin with their file's name in a comment. */
export function filesOf(page: string): Files {
  const text = readFileSync(join(checkout, 'docs', page), 'utf8');
  return Object.fromEntries([...text.matchAll(/```\w+\n(?:#|\/\/) (\S+)\n(.*?)```/gs)].map((it) => [it[1], it[2]]));
}
