import type { Entry, Snapshot } from 'sen-ts/archive';
import { checkMover, type Vector } from '../stream/models/movers.js';

export const MOVER_COUNT = 10_000;

/** Throws unless the changes are those of every mover at every tick, and counts them. */
export function checkMoverEntries(entries: Iterable<Entry>): number {
  let count = 0;
  for (const entry of entries) {
    if (entry.kind !== 'change') continue;
    const { position, tick } = entry.values;
    checkMover(count % MOVER_COUNT, Math.floor(count / MOVER_COUNT) + 1, position as Vector, tick as number);
    count++;
  }
  return count;
}

/** Throws unless these are all movers at one tick. */
export function checkMoverSnapshots(snapshots: readonly Snapshot[]): void {
  if (snapshots.length !== MOVER_COUNT) throw new Error(`${snapshots.length} movers were found`);
  const tick = snapshots[0]?.values.tick as number;
  snapshots.forEach(({ values }, index) => checkMover(index, tick, values.position as Vector, values.tick as number));
}
