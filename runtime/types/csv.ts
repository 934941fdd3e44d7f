/** What a spreadsheet would take for the start of a formula, also in its full-width forms. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Text as a cell of CSV. An apostrophe goes before text that a spreadsheet would otherwise run. */
export function textCell(text: string): string {
  return `"${FORMULA_START.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}
