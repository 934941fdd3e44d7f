import { appendFileSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { isMainThread, threadId } from 'node:worker_threads';
import type { Log } from '../object/api.js';
import { messageOf, SenError } from '../types/errors.js';

/** An open file in the Chrome trace format, to which all threads append. It can be posted to a thread. */
export interface TraceFile {
  readonly path: string;
  readonly descriptor: number;
  /** The `process.hrtime` from which all threads count. */
  readonly origin: bigint;
}

export type Phase = 'drain' | 'update' | 'commit';

/** One component's row in a trace. */
export interface Track {
  enter(phase: Phase): void;
  leave(): void;
}

const WRITE_MS = 200;
const MOST_UNWRITTEN = 64 * 1024;
/** Virtual time would fill a disk in minutes. */
const MOST_FILE_MIB = 512;
const TRACKS_PER_THREAD = 10_000;

/** Starts a trace. Its array is closed when the process ends, and the format allows for one that never is. */
export function createTraceFile(path: string, appName: string): TraceFile {
  try {
    writeFileSync(path, `[${nameEvent('process_name', 0, appName)}`);
    return { path, descriptor: openSync(path, 'a'), origin: process.hrtime.bigint() };
  } catch (cause) {
    throw new SenError('invalid-file', `cannot write the trace to ${path}: ${messageOf(cause)}`, { cause });
  }
}

/** Writes the phases of one thread's components. It does so synchronously, so a slow disk cannot fill the memory. */
export class Tracer {
  readonly #file: TraceFile;
  readonly #log: Log;
  #unwritten = '';
  #lastTrack = threadId * TRACKS_PER_THREAD;
  #hasEnded = false;

  constructor(file: TraceFile, log: Log) {
    this.#file = file;
    this.#log = log;
    setInterval(() => this.#write(), WRITE_MS).unref();
    process.once('exit', () => {
      this.#write();
      if (isMainThread) this.#append('\n]\n');
    });
  }

  track(component: string): Track {
    const id = ++this.#lastTrack;
    const common = `"ph":"X","pid":${process.pid},"tid":${id}`;
    this.#add(nameEvent('thread_name', id, isMainThread ? component : `${component} (thread)`));
    let name: Phase;
    let start = 0;
    return {
      enter: (phase) => {
        name = phase;
        start = this.#now();
      },
      leave: () => this.#add(`{"name":"${name}",${common},"ts":${start / 1000},"dur":${(this.#now() - start) / 1000}}`),
    };
  }

  #now(): number {
    return Number(process.hrtime.bigint() - this.#file.origin);
  }

  #add(event: string): void {
    if (this.#hasEnded) return;
    this.#unwritten += `,\n${event}`;
    if (this.#unwritten.length > MOST_UNWRITTEN) this.#write();
  }

  // Whole events only, as other threads append between two writes.
  #write(): void {
    if (this.#unwritten === '') return;
    const size = this.#append(this.#unwritten);
    this.#unwritten = '';
    if (size > MOST_FILE_MIB * 2 ** 20) this.#end(`it has reached ${MOST_FILE_MIB} MiB`);
  }

  /** Gives the size of the file. */
  #append(text: string): number {
    try {
      appendFileSync(this.#file.descriptor, text);
      return fstatSync(this.#file.descriptor).size;
    } catch (error) {
      this.#end(messageOf(error));
      return 0;
    }
  }

  #end(reason: string): void {
    if (!this.#hasEnded) this.#log.warn(`the trace in ${this.#file.path} ends here: ${reason}`);
    this.#hasEnded = true;
  }
}

function nameEvent(kind: string, track: number, name: string): string {
  return JSON.stringify({ name: kind, ph: 'M', pid: process.pid, tid: track, args: { name } });
}
