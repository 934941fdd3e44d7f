import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ARCHIVES } from './archive/workloads.js';
import { chartOf } from './chart.js';
import { explorer, explorerMemory } from './explorer/workload.js';
import { fom } from './fom/workload.js';
import { joining } from './join/workload.js';
import { describe, measure, ROUNDS } from './measure.js';
import { CHECKOUT } from './processes.js';
import { PYTHON } from './python/workloads.js';
import { scaling } from './scaling/workload.js';
import { startUp } from './start-up/workload.js';
import { STREAMS } from './stream/workloads.js';
import { terrainHeights, terrainSightLines } from './terrain/workloads.js';
import { TIMINGS } from './timing/workloads.js';
import type { Workload } from './workload.js';

const WORKLOADS: readonly Workload[] = [
  ...STREAMS,
  ...TIMINGS,
  ...ARCHIVES,
  joining,
  startUp,
  fom,
  terrainHeights,
  terrainSightLines,
  ...PYTHON,
  explorer,
  scaling,
];

const { positionals: wanted, values: options } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, chart: { type: 'boolean' } },
});
if (wanted[0] === 'soak') {
  const seconds = Number(wanted[1] ?? 600);
  if (!(seconds > 0) || wanted.length > 2) {
    console.error('The soak run takes only its duration in seconds: npm run bench soak 600');
    process.exit(2);
  }
  const { soak } = await import('./soak/soak.js'); // Importing it turns the optimiser off.
  process.exit((await soak(seconds)) ? 0 : 1);
}
if (wanted[0] === 'explorer-memory') process.exit((await explorerMemory()) ? 0 : 1);
const unknown = wanted.filter((name) => !WORKLOADS.some((workload) => workload.name === name));
if (unknown.length > 0) {
  console.error(
    `No workload is called ${unknown.join(' or ')}. There are: soak, explorer-memory, ${WORKLOADS.map(({ name }) => name).join(', ')}`,
  );
  process.exit(2);
}

console.log(`Medians of ${ROUNDS} runs on Node.js ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const workload of WORKLOADS) {
  const { name, unit, missing } = workload;
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.log(`\n${name}: ${missing ? `skipped, as it needs ${missing}` : unit}`);
  if (missing) continue;
  const results = await measure(workload, options.only === undefined ? undefined : new RegExp(options.only));
  console.log(describe(workload, results).join('\n'));
  if (options.chart) writeFileSync(join(CHECKOUT, 'docs', `${name}.svg`), chartOf(workload, results));
}
