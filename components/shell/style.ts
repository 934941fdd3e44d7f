/** Colours text for one role. */
export type Paint = (text: string) => string;

const CODES = {
  strong: '1',
  faint: '2',
  error: '31',
  text: '32',
  number: '33',
  choice: '35',
  name: '1;36',
  type: '34',
};

/** The colours of the shell, by role. */
export type Style = Readonly<Record<keyof typeof CODES, Paint>>;

/** The style for a stream: colours on a terminal that has them, unless `NO_COLOR` is set. */
export function styleFor(stream: { readonly isTTY?: boolean }): Style {
  const colour = stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const paint = (code: string): Paint => (colour ? (text) => text && `\x1b[${code}m${text}\x1b[0m` : (text) => text);
  return Object.fromEntries(Object.entries(CODES).map(([role, code]) => [role, paint(code)])) as Style;
}
