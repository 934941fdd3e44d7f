import { once } from 'node:events';
import { createWriteStream, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Archive } from '../../runtime/archive/archive.js';
import { ANNOTATIONS_FILE, RECORDING_FILE } from '../../runtime/archive/format.js';
import type { Query } from '../../runtime/query/parse.js';
import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { csvExporter } from './csv.js';
import { jsonlExporter } from './jsonl.js';
import { McapExporter } from './mcap.js';
import type { Exporter } from './output.js';
import type { ProgressBar } from './progress-bar.js';
import { RecordSelector, type Part } from './select-records.js';

/** What to export, and where to. With no `output` that is stdout. */
export interface ExportJob extends Part {
  readonly format: 'csv' | 'jsonl' | 'mcap';
  readonly output?: string | undefined;
}

const ENTRIES_PER_LOOK = 1000;

/** Writes a part of an archive in another format. */
export async function exportArchive(archive: Archive, job: ExportJob, bar: ProgressBar | undefined): Promise<void> {
  const selector = new RecordSelector(archive, job);
  if (job.query && selector.classes.length === 0) throw selector.misfits[0] ?? nothingFound(archive, job.query);
  const { firstTime, lastTime } = archive.summary;
  const start = selector.time;
  const length = Number((job.to !== undefined && job.to < lastTime ? job.to : lastTime) - start);
  const stream = job.output === undefined ? process.stdout : await openOutput(archive, job.output);
  const exporter: Exporter = {
    csv: () => csvExporter(stream, selector.classes, firstTime),
    jsonl: () => jsonlExporter(stream),
    mcap: () => new McapExporter(stream),
  }[job.format]();
  let count = 0;
  for (const records of selector.records()) {
    if (count++ % ENTRIES_PER_LOOK === 0) bar?.show(length > 0 ? Number(selector.time - start) / length : 0);
    for (const record of records) {
      const writing = exporter.add(record);
      if (writing) await writing;
    }
  }
  await exporter.end();
  if (stream !== process.stdout) await finished(stream.end());
}

async function openOutput(archive: Archive, path: string): Promise<Writable> {
  const identityOf = (file: string): string | undefined => {
    const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.dev} ${stats.ino}`;
  };
  const target = identityOf(path);
  const besideIt = join(path, '..');
  const parts = [archive.path, besideIt].flatMap((folder) =>
    [RECORDING_FILE, ANNOTATIONS_FILE].map((name) => join(folder, name)),
  );
  if (target !== undefined && parts.some((part) => identityOf(part) === target)) {
    throw new SenError('not-allowed', `${path} is part of an archive, which is never written over`);
  }
  const stream = createWriteStream(path).on('error', () => {}); // The next write or the end throws it.
  await once(stream, 'open');
  return stream;
}

function nothingFound({ path, objects }: Archive, { bus, className }: Query): SenError {
  const onBus = objects.filter((object) => object.bus === bus);
  const [missing, present] =
    onBus.length > 0
      ? [`no ${className} on ${bus}`, onBus.map(({ type }) => type.name)]
      : [`no bus ${bus}`, objects.map((object) => object.bus)];
  return new SenError('not-found', printable(`${path} has ${missing}. It has: ${[...new Set(present)].join(', ')}`));
}
