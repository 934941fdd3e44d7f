import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openArchive } from 'sen-ts/archive';
import { withProcesses, type Child } from '../processes.js';
import { figuresOf, publisherOf, sen } from '../stream/contenders.js';
import { MOVERS } from '../stream/workloads.js';
import type { Contender, Workload } from '../workload.js';
import { checkMoverEntries } from './movers.js';
import type { Job } from './reader-process.js';

const LARGE_BYTES = 1e9;
const MEMORY = 'MiB at most';

function recorderOf(folder: string, keyframePeriod: string): object {
  const recording = { name: 'movers', folder, keyframePeriod, indexObjects: true, autoStart: true };
  return { name: 'recorder', group: 0, recordings: [{ ...recording, selections: ['SELECT * FROM bench.stream'] }] };
}

async function stop(kernel: Child): Promise<void> {
  kernel.process.kill();
  await once(kernel.process, 'exit');
}

const publishedAndRecorded: Contender = () =>
  withProcesses(async (processes) => {
    const load = [{ name: 'ether' }, recorderOf(processes.folder, '2 s'), publisherOf(MOVERS)];
    const kernel = processes.kernel({ load });
    const figures = await figuresOf(
      MOVERS,
      kernel,
      processes.node(new URL('../stream/sen-client.js', import.meta.url), MOVERS),
    );
    await stop(kernel);
    const archive = openArchive(join(processes.folder, 'movers'));
    const updates = checkMoverEntries(archive.entries());
    archive.close();
    if (updates < MOVERS.lastTick * MOVERS.count) throw new Error(`only ${updates} updates were recorded`);
    return figures;
  });

let large: Promise<string> | undefined;

/** Records movers in virtual time, with no keyframes, as those would only help a seek. */
function recordLarge(): Promise<string> {
  const parent = mkdtempSync(join(tmpdir(), 'sen-bench-'));
  process.once('exit', () => rmSync(parent, { recursive: true, force: true }));
  const size = (): number => statSync(join(parent, 'movers', 'recording.mcap'), { throwIfNoEntry: false })?.size ?? 0;
  return withProcesses(async (processes) => {
    const load = [recorderOf(parent, '0 s'), publisherOf(MOVERS)];
    const kernel = processes.kernel({ kernel: { runMode: 'virtualTimeRunning' }, load });
    while (size() < LARGE_BYTES) {
      if (!kernel.process.connected) throw new Error('the recording kernel has ended');
      if (size() < LARGE_BYTES / 100) kernel.process.send('go'); // It misses one that comes before it has started.
      await sleep(100);
    }
    await stop(kernel);
    return join(parent, 'movers');
  });
}

function onLarge(kind: Job['kind'], share: number): Contender {
  return async () => {
    const job: Job = { folder: await (large ??= recordLarge()), kind, share };
    const { seconds, updates, megabytes } = await withProcesses((processes) =>
      processes
        .node(new URL('./reader-process.js', import.meta.url), job)
        .report<Record<'seconds' | 'updates' | 'megabytes', number>>('result'),
    );
    return { main: seconds, ...(updates > 0 && { 'updates a second': updates / seconds }), [MEMORY]: megabytes };
  };
}

/** Workloads that write and read archives of movers. */
export const ARCHIVES: readonly Workload[] = [
  {
    name: 'record',
    unit: 'CPU µs for each update of movers, publisher, recorder and reader together',
    contenders: { 'with a recorder': publishedAndRecorded, 'one reader alone': sen(MOVERS) },
    targets: [{ figure: 'with a recorder', per: 'one reader alone', atMost: 1.5 }],
  },
  {
    name: 'archive',
    unit: "seconds on an archive of 1 GB, with the process's start",
    contenders: {
      summary: onLarge('info', 0),
      seek: onLarge('seek', 0.9),
      'read a tenth': onLarge('read', 0.1),
      'read all': onLarge('read', 1),
    },
    targets: [
      { figure: 'summary', atMost: 1 },
      { figure: 'seek', atMost: 1 },
      { figure: ['read all', 'updates a second'], atLeast: 2_000_000 },
      { figure: ['read all', MEMORY], per: ['read a tenth', MEMORY], atMost: 1.2 },
    ],
  },
];
