import { textCell } from '../../../../runtime/types/csv.js';
import { align, type Series, type Trace } from './series.js';

/** A row for each time at which a series has a point. In between, a series keeps its value. */
export function csvOf(plotted: readonly { series: Series; trace: Trace }[]): string {
  const [times, ...columns] = align(
    plotted.map(({ trace }) => trace),
    -Infinity,
    Infinity,
  );
  const titles = plotted.map(({ series: { ref, label, unit } }) => `${ref.bus}.${label}${unit && ` (${unit})`}`);
  const rows = times.map((time, row) => [
    new Date(Math.round(time * 1000)).toISOString(),
    ...columns.map((column) => column[row] ?? ''),
  ]);
  // The byte order mark makes spreadsheets read the units as UTF-8.
  return `\uFEFF${[['time', ...titles.map(textCell)], ...rows].map((row) => row.join(',')).join('\r\n')}\r\n`;
}
