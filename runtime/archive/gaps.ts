import type { StructType } from '../types/descriptors.js';
import { PRIMITIVES } from '../types/primitives.js';
import { appendAnnotation, readAnnotations } from './annotations.js';
import type { Damage, Gap } from './entries.js';
import { GAPS_FILE } from './format.js';

const GAP: StructType = {
  kind: 'struct',
  name: 'sen.db.Gap',
  fields: ['cause', 'reason'].map((name) => ({ name, type: PRIMITIVES.string })),
};

/** Notes in an archive that something was not recorded. The recording itself may be what has failed. */
export function appendGap(folder: string, { time, ...value }: Gap): void {
  appendAnnotation(folder, time, value, GAP, GAPS_FILE);
}

/** The gaps of the archive in a folder, by time. */
export function readGaps(folder: string, onDamage: (damage: Damage) => void): Gap[] {
  return readAnnotations(folder, onDamage, GAPS_FILE).map(({ time, value }) => ({
    time,
    ...(value as Omit<Gap, 'time'>),
  }));
}
