import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Summary } from '../../gen/sen.db.js';
import type { Type, ValueType } from '../types/descriptors.js';
import { messageOf, SenError } from '../types/errors.js';
import { PRIMITIVES } from '../types/primitives.js';
import { appendAnnotation, readAnnotations } from './annotations.js';
import type { Catalog } from './catalog.js';
import { Cursor, type EntryFilter } from './cursor.js';
import { setValue } from './decode-values.js';
import type { Annotation, ArchivedObject, Damage, Entry, Gap, Snapshot } from './entries.js';
import { Channel, RECORDING_FILE } from './format.js';
import { readGaps } from './gaps.js';
import { readCatalog } from './read-catalog.js';
import { readChunk } from './read-chunk.js';
import { RecordingFile } from './recording-file.js';

/** How an archive is opened. */
export interface ArchiveOptions {
  /** Hears once of each damaged part, when reading comes to it. By default that is a warning of the process. */
  readonly onDamage?: (damage: Damage) => void;
}

/** A recording at one time. */
export interface Position {
  /** The objects as the entries up to and including that time have left them. */
  readonly snapshots: readonly Snapshot[];
  /** The entries after that time. */
  readonly entries: IterableIterator<Entry>;
}

/** An open archive. It reads as it is asked, blocking, and has what the recording had when it was opened. */
export interface Archive {
  /** Its folder. */
  readonly path: string;
  readonly summary: Summary;
  /** False if the recorder is still at it or never ended it, or if the end of the file is damaged. */
  readonly finished: boolean;
  /** The recorded classes and all that they use, by name. Of two versions it has the first; each object has its own. */
  readonly types: ReadonlyMap<string, Type>;
  readonly objects: readonly ArchivedObject[];
  readonly keyframeTimes: readonly bigint[];
  /** The entries in order. After a damaged part there may be a keyframe more, which tells the state again. */
  entries(filter?: EntryFilter): IterableIterator<Entry>;
  /** Goes to a time by way of the keyframe before it. */
  seek(time: bigint): Position;
  /** Where the recorder knew that it missed something, by time. */
  gaps(): Gap[];
  /** The annotations, by time. */
  annotations(): Annotation[];
  /** Adds an annotation, which is a string unless it has another type. The recording is not touched. */
  annotate(time: bigint, value: unknown, type?: ValueType): void;
  close(): void;
}

/** Opens the archive in a folder, also one that is unfinished or damaged. */
export function openArchive(path: string, options: ArchiveOptions = {}): Archive {
  const folder = folderOf(path);
  const { onDamage = ({ message }) => process.emitWarning(message) } = options;
  const reported = new Set<string>();
  const report = (damage: Damage): void => {
    if (reported.has(damage.message)) return;
    reported.add(damage.message);
    onDamage(damage);
  };
  let file: RecordingFile | undefined;
  try {
    file = new RecordingFile(join(folder, RECORDING_FILE), report);
    return new OpenArchive(folder, file, report);
  } catch (error) {
    file?.close();
    throw new SenError('invalid-file', `${join(folder, RECORDING_FILE)}: ${messageOf(error)}`, { cause: error });
  }
}

function folderOf(path: string): string {
  if (!existsSync(path)) throw new SenError('not-found', `${path}: there is no such archive`);
  const isFolder = statSync(path).isDirectory();
  if (!isFolder && basename(path) === RECORDING_FILE) return dirname(path);
  if (isFolder && existsSync(join(path, RECORDING_FILE))) return path;
  const expected = `expected an archive of sen-ts, which is a folder with a ${RECORDING_FILE}`;
  throw new SenError('invalid-file', `${path}: ${expected}. Archives of the original Sen cannot be read`);
}

class OpenArchive implements Archive {
  readonly path: string;
  readonly finished: boolean;
  readonly types: ReadonlyMap<string, Type>;
  readonly objects: readonly ArchivedObject[];
  readonly keyframeTimes: readonly bigint[];
  readonly #file: RecordingFile;
  readonly #catalog: Catalog;
  readonly #report: (damage: Damage) => void;

  constructor(folder: string, file: RecordingFile, report: (damage: Damage) => void) {
    const { catalog, finished } = readCatalog(file);
    this.path = folder;
    this.finished = finished;
    this.types = catalog.types;
    this.objects = catalog.objects;
    const keyframes = catalog.chunks.filter(({ firstChannel }) => firstChannel === Channel.keyframes);
    this.keyframeTimes = keyframes.map(({ firstTime }) => firstTime);
    this.#file = file;
    this.#catalog = catalog;
    this.#report = report;
  }

  get summary(): Summary {
    const { chunks } = this.#catalog;
    return {
      firstTime: chunks[0]?.firstTime ?? 0n,
      lastTime: chunks.at(-1)?.lastTime ?? 0n,
      keyframeCount: this.keyframeTimes.length,
      objectCount: this.objects.length,
      typeCount: this.types.size,
      annotationCount: this.annotations().length,
      indexedObjectCount: chunks[0]?.objectIndex ? this.objects.length : 0,
    };
  }

  entries(filter: EntryFilter = {}): IterableIterator<Entry> {
    const { from, to, object } = filter;
    if (from !== undefined) checkTime('from', from);
    if (to !== undefined) checkTime('to', to);
    if (object && this.#catalog.object(object.number) !== object) {
      throw new SenError('invalid-argument', `object: expected one of the objects of ${this.path}`);
    }
    const { chunks } = this.#catalog;
    const first = from === undefined ? 0 : chunks.findLastIndex(({ lastTime }) => lastTime < from) + 1;
    return new Cursor(this.#file, this.#catalog, first, { from, to, object });
  }

  seek(time: bigint): Position {
    checkTime('time', time);
    const start = this.#catalog.chunks.findLastIndex(
      (place) => place.firstTime <= time && holdsState(place.firstChannel) && readChunk(this.#file, place),
    );
    const state = stateAfter(new Cursor(this.#file, this.#catalog, Math.max(0, start), { to: time }, start >= 0));
    return { snapshots: state, entries: this.entries({ from: time + 1n }) };
  }

  gaps(): Gap[] {
    return readGaps(this.path, this.#report);
  }

  annotations(): Annotation[] {
    return readAnnotations(this.path, this.#report);
  }

  annotate(time: bigint, value: unknown, type: ValueType = PRIMITIVES.string): void {
    checkTime('time', time);
    appendAnnotation(this.path, time, value, type);
  }

  close(): void {
    this.#file.close();
  }
}

function checkTime(name: string, time: unknown): void {
  if (typeof time === 'bigint') return;
  throw new SenError('invalid-argument', `${name}: expected a bigint of nanoseconds since 1970, got a ${typeof time}`);
}

function holdsState(channel: number): boolean {
  return channel === Channel.keyframes || channel === Channel.checkpoints;
}

function stateAfter(entries: Iterable<Entry>): Snapshot[] {
  let state = new Map<ArchivedObject, Record<string, unknown>>();
  for (const entry of entries) {
    if (entry.kind === 'keyframe') state = new Map(entry.snapshots.map(({ object, values }) => [object, values]));
    else if (entry.kind === 'deletion') state.delete(entry.object);
    else if (entry.kind !== 'event') {
      const values = state.get(entry.object);
      if (!values) state.set(entry.object, entry.values);
      else for (const name in entry.values) setValue(values, name, entry.values[name]);
    }
  }
  return [...state].map(([object, values]) => ({ object, values }));
}
