import { createRequire } from 'node:module';
import type * as StringWidth from 'string-width';

/** The columns that a text takes in a terminal. */
export function textWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  // Its Unicode tables are slow to compile, and most runs never need them.
  return (createRequire(import.meta.url)('string-width') as typeof StringWidth).default(text);
}
