// Does one job on an archive of movers, in a process of its own so that its memory and its start count.
import { openArchive } from 'sen-ts/archive';
import { ownSettings, report } from '../report.js';
import { checkMoverEntries, checkMoverSnapshots } from './movers.js';

/** `share` is how far into the archive it reads or seeks. */
export interface Job {
  readonly folder: string;
  readonly kind: 'info' | 'seek' | 'read';
  readonly share: number;
}

const { folder, kind, share } = ownSettings<Job>();
const archive = openArchive(folder, { onDamage: () => {} });
const { firstTime, lastTime } = archive.summary;
const time = firstTime + BigInt(Math.round(Number(lastTime - firstTime) * share));
if (kind === 'seek') checkMoverSnapshots(archive.seek(time).snapshots);
const updates = kind === 'read' ? checkMoverEntries(archive.entries({ to: time })) : 0;
report({ result: { seconds: process.uptime(), updates, megabytes: process.resourceUsage().maxRSS / 1024 } });
