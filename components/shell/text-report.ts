import type { Report } from './happenings.js';
import { tableLines } from './object-text.js';
import { styleFor } from './style.js';
import type { Output } from './terminal.js';
import { happeningLine } from './watch.js';

/** A table, and then a line for each change and event. */
export function textReport(output: Output): Report {
  const look = { style: styleFor(output) };
  return {
    objects: (objects) => tableLines(objects, look, output.isTTY ? output.columns || 80 : Infinity),
    happening: (happening) => happeningLine(happening, look),
  };
}
