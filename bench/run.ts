import { cpus } from 'node:os';
import { fom } from './fom/workload.js';
import { movers } from './movers/workload.js';
import { soak } from './soak/soak.js';
import { terrainHeights, terrainSightLines } from './terrain/workloads.js';
import type { Workload } from './workload.js';

const WORKLOADS: readonly Workload[] = [movers, fom, terrainHeights, terrainSightLines];
const ROUNDS = 3;

function median(figures: readonly number[]): number {
  return figures.toSorted((a, b) => a - b)[figures.length >> 1] ?? NaN;
}

function short(figure: number): string {
  return Number(figure.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });
}

// The contenders take turns, so that a busy moment of the machine does not favour one.
async function measure({ name, unit, missing, contenders }: Workload): Promise<void> {
  if (missing) return console.log(`\n${name}: skipped, as it needs ${missing}`);
  console.log(`\n${name}: ${unit}`);
  const results = Object.entries(contenders).map(([label, run]) => ({ label, run, figures: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) for (const { run, figures } of results) figures.push(await run());
  const ours = results.find(({ label }) => label === 'sen-ts');
  for (const { label, figures } of results) {
    const ratio =
      ours && label !== ours.label ? `  sen-ts is ${(median(ours.figures) / median(figures)).toFixed(2)} x` : '';
    console.log(
      `  ${label.padEnd(20)}${short(median(figures)).padStart(10)}  (${figures.map(short).join('; ')})${ratio}`,
    );
  }
}

const wanted = process.argv.slice(2);
if (wanted[0] === 'soak') {
  const seconds = Number(wanted[1] ?? 600);
  if (!(seconds > 0) || wanted.length > 2) {
    console.error('The soak run takes only its duration in seconds: npm run bench soak 600');
    process.exit(2);
  }
  process.exit((await soak(seconds)) ? 0 : 1);
}
const unknown = wanted.filter((name) => !WORKLOADS.some((workload) => workload.name === name));
if (unknown.length > 0) {
  console.error(
    `No workload is called ${unknown.join(' or ')}. There are: soak, ${WORKLOADS.map(({ name }) => name).join(', ')}`,
  );
  process.exit(2);
}
console.log(`Medians of ${ROUNDS} runs on Node.js ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const workload of WORKLOADS) if (wanted.length === 0 || wanted.includes(workload.name)) await measure(workload);
