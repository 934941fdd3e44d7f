import { once } from 'node:events';
import type { Writable } from 'node:stream';
import type { ExportRecord } from './select-records.js';

/** One format of `sen archive export`. Each call must be awaited before the next. */
export interface Exporter {
  add(record: ExportRecord): Promise<void> | undefined;
  end(): Promise<void>;
}

const PIECE_LENGTH = 64 * 1024;

/** Writes, and waits while the stream is full. */
export async function writeTo(stream: Writable, data: string | Uint8Array): Promise<void> {
  if (stream.errored) throw stream.errored;
  if (!stream.write(data)) await once(stream, 'drain');
}

/** The exporter of a format of text, which writes in large pieces. */
export function textExporter(stream: Writable, head: string, textOf: (record: ExportRecord) => string): Exporter {
  let piece = head;
  const flush = (): Promise<void> => {
    const full = piece;
    piece = '';
    return writeTo(stream, full);
  };
  return { add: (record) => ((piece += textOf(record)).length < PIECE_LENGTH ? undefined : flush()), end: flush };
}
