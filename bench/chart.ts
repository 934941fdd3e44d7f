import { medianOf, short, type Results } from './measure.js';
import type { Workload } from './workload.js';

const LABEL_WIDTH = 190;
const BAR_WIDTH = 420;
const ROW_HEIGHT = 26;

/** A workload's medians as an SVG of bars, on a background of its own so that it reads on light and dark pages. */
export function chartOf({ name, unit }: Workload, results: Results): string {
  const bars = [...results.keys()].map((label) => ({ label, figure: medianOf(results, label) }));
  const largest = Math.max(...bars.map(({ figure }) => figure));
  const rows = bars
    .toSorted((a, b) => a.figure - b.figure)
    .map(({ label, figure }, index) => {
      const [y, width] = [44 + index * ROW_HEIGHT, Math.round((figure / largest) * BAR_WIDTH)];
      return `<text x="${LABEL_WIDTH - 8}" y="${y + 14}" text-anchor="end">${label}</text>
<rect x="${LABEL_WIDTH}" y="${y}" width="${width}" height="18" fill="${label.startsWith('sen-ts') ? '#1f6feb' : '#9aa4b2'}"/>
<text x="${LABEL_WIDTH + width + 6}" y="${y + 14}">${short(figure)}</text>`;
    });
  const size = `width="${LABEL_WIDTH + BAR_WIDTH + 60}" height="${52 + bars.length * ROW_HEIGHT}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" fill="#1f2328">
<rect ${size} rx="6" fill="#ffffff"/>
<text x="12" y="26" font-weight="bold">${name}: ${unit}</text>
${rows.join('\n')}
</svg>
`;
}
