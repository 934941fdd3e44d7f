import { createRequire } from 'node:module';
import type * as StringWidth from 'string-width';

/** ASCII, Latin letters, the ellipsis and the lines of tables and trees. */
const ONE_COLUMN_EACH = /^[ -~°µÀ-ɏ…─-╿]*$/;
let stringWidth: typeof StringWidth.default | undefined;

/** The columns that a text takes in a terminal. */
export function textWidth(text: string): number {
  if (ONE_COLUMN_EACH.test(text)) return text.length;
  // Its Unicode tables are slow to compile, and most runs never need them.
  stringWidth ??= (createRequire(import.meta.url)('string-width') as typeof StringWidth).default;
  return stringWidth(text);
}
