import { extname } from 'node:path';
import type { Command } from 'commander';
import { alignRows } from '../../components/shell/columns.js';
import { jsonLine } from '../../components/shell/json-report.js';
import { openArchive, type Archive } from '../../runtime/archive/archive.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { formatDuration, formatTimeStamp, parseDuration, parseTimeStamp } from '../../runtime/types/time-text.js';
import { toJson } from '../../runtime/types/to-json.js';
import type { ExportJob } from '../export/export-archive.js';
import { ProgressBar } from '../export/progress-bar.js';

type ExportFlags = Partial<Pick<ExportJob, 'format'> & Record<'output' | 'query' | 'from' | 'to', string>>;

/** `sen archive info`. */
export function info(path: string, { json, verify }: { json?: boolean; verify?: boolean }): void {
  const { archive, damage } = open(path);
  if (verify) for (const entry of archive.entries()) void entry;
  const { firstTime, lastTime, ...counts } = archive.summary;
  const times = { firstTime: formatTimeStamp(firstTime), lastTime: formatTimeStamp(lastTime) };
  const buses = [...new Set(archive.objects.map(({ bus }) => bus))].sort();
  const classes = [...new Set(archive.objects.map(({ type }) => type.name))].sort();
  const annotations = archive
    .annotations()
    .map(({ time, type, value }) => ({ time: formatTimeStamp(time), type: type.name, value: toJson(type, value) }));
  const gaps = archive.gaps().map((gap) => ({ ...gap, time: formatTimeStamp(gap.time) }));
  if (verify && (damage.length > 0 || gaps.some(({ cause }) => cause === 'failed'))) process.exitCode = 1;
  if (json) {
    const { finished } = archive;
    const duration = String(lastTime - firstTime);
    return print([
      jsonLine({ path, finished, ...times, duration, ...counts, buses, classes, annotations, gaps, damage }),
    ]);
  }
  printRows([
    ['path:', path],
    ['finished:', archive.finished ? 'yes' : 'no'],
    ['duration:', formatDuration(lastTime - firstTime)],
    ['start:', times.firstTime],
    ['end:', times.lastTime],
    ['objects:', String(counts.objectCount)],
    ['indexed objects:', String(counts.indexedObjectCount)],
    ['keyframes:', String(counts.keyframeCount)],
    ['types:', String(counts.typeCount)],
    ['buses:', buses.join(', ')],
    ['classes:', classes.join(', ')],
    ...gaps.map(({ time, reason }, at) => [at === 0 ? 'gaps:' : '', `${time}  ${reason}`]),
    ['annotations:', String(counts.annotationCount)],
    ...annotations.map(({ time, value }) => ['', `${time}  ${typeof value === 'string' ? value : jsonLine(value)}`]),
  ]);
}

/** `sen archive indexed`. */
export function indexed(path: string): void {
  const { archive } = open(path);
  if (archive.summary.indexedObjectCount === 0) {
    return void process.stderr.write('No object has an index. A recording with indexObjects: true gives each one.\n');
  }
  const rows = archive.objects.map(({ bus, name, id, type }) => [bus, name, String(id), type.name]);
  printRows([['bus', 'name', 'id', 'class'], ...rows]);
}

/** `sen archive annotate`. */
export function annotate(path: string, text: string, { at }: { at?: string }): void {
  const { archive } = open(path);
  archive.annotate(readTime(archive, '--at', at) ?? archive.summary.firstTime, text);
}

/** `sen archive export`. */
export async function exportTo(path: string, flags: ExportFlags, command: Command): Promise<void> {
  const { output } = flags;
  const extension = extname(output ?? '').toLowerCase();
  const format = flags.format ?? (extension === '.jsonl' ? 'jsonl' : extension === '.mcap' ? 'mcap' : 'csv');
  const toTerminal = output === undefined && process.stdout.isTTY;
  if (toTerminal && format === 'mcap') command.error('error: MCAP is no text: name a file for it with --output');
  const query = flags.query === undefined ? undefined : parseQuery(flags.query);
  const bar = toTerminal ? undefined : new ProgressBar(process.stderr);
  const { archive } = open(path, bar);
  const [from, to] = [readTime(archive, '--from', flags.from), readTime(archive, '--to', flags.to)];
  if (from !== undefined && to !== undefined && to < from) command.error('error: --to is before --from');
  const { exportArchive } = await import('../export/export-archive.js');
  try {
    await exportArchive(archive, { format, output, query, from, to }, bar);
  } finally {
    bar?.clear();
  }
}

function open(path: string, bar?: ProgressBar): { archive: Archive; damage: string[] } {
  const damage: string[] = [];
  const archive = openArchive(path, {
    onDamage: ({ message }) => {
      damage.push(message);
      bar?.clear();
      process.stderr.write(`warning: ${printable(message)}\n`);
    },
  });
  return { archive, damage };
}

function readTime(archive: Archive, flag: string, text: string | undefined): bigint | undefined {
  if (text === undefined) return undefined;
  try {
    if (/^\d{4}-/.test(text)) return parseTimeStamp(text);
    // As nanoseconds, it would silently mean the very start.
    if (Number(text) !== 0 && Number.isFinite(Number(text))) throw new Error(`${text} needs a unit, as in ${text}s`);
    return archive.summary.firstTime + parseDuration(text);
  } catch (error) {
    throw new SenError('invalid-argument', `${flag}: ${messageOf(error)}`, { cause: error });
  }
}

function printRows(rows: readonly (readonly string[])[]): void {
  print(alignRows(rows.map((row) => row.map(printable))));
}

function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}
