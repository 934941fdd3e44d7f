import type { FigureName, Figures, Target, Workload } from './workload.js';

/** How often each contender runs. */
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

/** The figures of each round, by contender and unit. */
export type Results = Map<string, Map<string, number[]>>;

/** The contenders take turns, so that a busy moment of the machine does not favour one. */
export async function measure({ contenders }: Workload, only?: RegExp): Promise<Results> {
  const results: Results = new Map();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, run] of Object.entries(contenders)) {
      if (only && !only.test(name)) continue;
      const own = results.get(name) ?? new Map<string, number[]>();
      for (const [unit, figure] of entriesOf(await run())) own.set(unit, [...(own.get(unit) ?? []), figure]);
      results.set(name, own);
    }
  }
  return results;
}

/** The value below which that share of the figures lies. */
export function percentile(figures: readonly number[], share: number): number {
  return figures.toSorted((a, b) => a - b)[Math.min(figures.length - 1, Math.floor(figures.length * share))] ?? NaN;
}

/** The median of one figure, or NaN if its contender did not run. */
export function medianOf(results: Results, name: FigureName): number {
  const [contender, unit] = typeof name === 'string' ? [name, 'main'] : name;
  return percentile(results.get(contender)?.get(unit) ?? [], 0.5);
}

/** The lines that tell a workload's medians, rounds, ratios and targets. */
export function describe({ targets = [] }: Workload, results: Results): string[] {
  const lines = [...results].map(([name, figures]) => {
    const median = medianOf(results, name);
    const ratio = name === 'sen-ts' ? NaN : medianOf(results, 'sen-ts') / median;
    const others = [...figures.keys()].filter((unit) => unit !== 'main');
    return [
      `  ${name.padEnd(28)}${short(median).padStart(10)}  (${figures.get('main')?.map(short).join('; ')})`,
      ...(Number.isNaN(ratio) ? [] : [`sen-ts is ${ratio.toFixed(2)} x`]),
      ...others.map((unit) => `${short(medianOf(results, [name, unit]))} ${unit}`),
    ].join('  ');
  });
  return [...lines, ...targets.flatMap((target) => judge(target, results))];
}

/** A figure with three digits. */
export function short(figure: number): string {
  return Number(figure.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });
}

function judge({ figure, per, atMost = Infinity, atLeast = -Infinity }: Target, results: Results): string[] {
  const value = medianOf(results, figure) / (per === undefined ? 1 : medianOf(results, per));
  if (Number.isNaN(value)) return [];
  const what = [figure, per ?? []].map((name) => [name].flat().join(', ')).filter(Boolean);
  const bound = atMost < Infinity ? `at most ${short(atMost)}` : `at least ${short(atLeast)}`;
  return [
    `  ${value <= atMost && value >= atLeast ? 'met   ' : 'MISSED'} ${what.join(' / ')} is ${short(value)}; the target is ${bound}`,
  ];
}

function entriesOf(figures: Figures): [string, number][] {
  return Object.entries(typeof figures === 'number' ? { main: figures } : figures);
}
