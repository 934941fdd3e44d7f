import { GENERATED_MARK } from '../text/generated-mark.js';

/** The first line of every generated file. */
const HEADER = `# ${GENERATED_MARK}. Do not edit.`;

/** Text as a string literal. Python reads JSON's escapes alike. */
export function quoted(text: string): string {
  return JSON.stringify(text);
}

/** A docstring of these lines, which nothing in them can end. There is none if they are empty. */
export function docstring(...parts: readonly (string | undefined)[]): string[] {
  const lines = parts.flatMap((part) => (part ? part.split('\n') : [])).map((line) => quoted(line).slice(1, -1));
  if (lines.length === 0) return [];
  return (lines.length === 1 ? `"""${lines[0]}"""` : `"""${lines.join('\n')}\n"""`).split('\n');
}

/** A class or a function with its body. */
export function block(head: string, body: readonly string[]): string[] {
  return body.length === 0 ? [`${head}: ...`] : [`${head}:`, ...body.map((line) => `    ${line}`)];
}

/** A file of these paragraphs. */
export function fileText(paragraphs: readonly (readonly string[])[]): string {
  const filled = [[HEADER], ...paragraphs].filter((lines) => lines.length > 0);
  return `${filled.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
