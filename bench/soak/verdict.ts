import type { Sample } from './sample.js';

/** The most that a heap may grow from the middle third of a run to the last. The first third is the warm-up. */
export const MOST_GROWTH_BYTES = 256 * 1024;

/** The median heap in the middle and in the last third of a run. */
export function heapsOf(samples: readonly Sample[]): { readonly middle: number; readonly last: number } {
  const third = Math.floor(samples.length / 3);
  const median = (part: readonly Sample[]): number =>
    part.map(({ bytes }) => bytes).sort((a, b) => a - b)[part.length >> 1] ?? NaN;
  return { middle: median(samples.slice(-2 * third, -third)), last: median(samples.slice(-third)) };
}

/** The handles that were not there at first, such as `2 Timeout`. */
export function handlesLeft(first: Sample, last: Sample): string[] {
  return Object.entries(last.handles)
    .map(([kind, count]) => ({ kind, more: count - (first.handles[kind] ?? 0) }))
    .filter(({ more }) => more > 0)
    .map(({ kind, more }) => `${more} ${kind}`);
}
