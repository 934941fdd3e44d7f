import { stripVTControlCharacters } from 'node:util';
import { textWidth } from '../../compiler/text/text-width.js';

/** The terminal cells that text takes, its colours aside. */
export function widthOf(text: string): number {
  return textWidth(text.includes('\x1b') ? stripVTControlCharacters(text) : text);
}

/** Shortens text to `width` cells, ending it with an ellipsis, and keeps its colours. */
export function clip(text: string, width: number): string {
  if (width === Infinity || widthOf(text) <= width) return text;
  let kept = '';
  let used = 0;
  // eslint-disable-next-line no-control-regex -- a colour code is one piece
  for (const [piece] of text.matchAll(/\x1b\[[\d;]*m|[^]\p{M}*/gu)) {
    used += widthOf(piece);
    if (used >= width) break;
    kept += piece;
  }
  return `${kept}…${stripVTControlCharacters(kept) === kept ? '' : '\x1b[0m'}`;
}

/** The width of the widest cell in each column. */
export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, widthOf(cell))));
  return widths;
}

/** Lines up rows of cells, two spaces apart. A column that is empty throughout takes no room. */
export function alignRows(rows: readonly (readonly string[])[], widths = columnWidths(rows)): string[] {
  const fit = (cell: string, width: number): string => {
    const clipped = clip(cell, width);
    return clipped + ' '.repeat(Math.max(0, width - widthOf(clipped)));
  };
  return rows.map((row) =>
    widths
      .flatMap((width, index) => (width > 0 ? [fit(row[index] ?? '', width)] : []))
      .join('  ')
      .trimEnd(),
  );
}

/** Sets words in as many columns as fit. */
export function flowWords(words: readonly string[], width: number): string[] {
  const widest = words.reduce((most, word) => Math.max(most, widthOf(word)), 0);
  const perRow = Math.max(1, Math.floor(width / (widest + 2)));
  const rows: string[][] = [];
  for (let at = 0; at < words.length; at += perRow) rows.push(words.slice(at, at + perRow));
  return alignRows(rows);
}

/** `1 object`, `2 objects`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
