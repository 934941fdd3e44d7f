// The entry point of the thread that a `Disk` starts.
import { workerData } from 'node:worker_threads';
import { ArchiveWriter } from '../../runtime/archive/archive-writer.js';
import { keepFreedMemory, release } from '../../runtime/node/allocator.js';
import { messageOf } from '../../runtime/types/errors.js';
import type { Batch } from './batch.js';
import type { Order, Reply, ThreadData } from './disk.js';

/** How long a message may wait for its chunk to fill. */
const FLUSH_MS = 250;
const SYNC_MS = 1000;

const { folder, indexObjects, port, done } = workerData as ThreadData;
let writer: ArchiveWriter | undefined;
let hasFailed = false;
let flushTimer: NodeJS.Timeout | undefined;
let syncTimer: NodeJS.Timeout | undefined;

/** After a failure nothing more is written, so that the file stays as a reader can take it. */
async function attempt(work: (writer: ArchiveWriter) => unknown): Promise<void> {
  if (hasFailed) return;
  try {
    await work((writer ??= new ArchiveWriter(folder, { indexObjects })));
  } catch (error) {
    port.postMessage({ failure: messageOf(error) } satisfies Reply);
    hasFailed = true;
  }
}

function write(writer: ArchiveWriter, { classes, definitions, messages, bytes, objects }: Batch): void {
  for (const definition of classes) writer.defineClass(definition);
  for (const definition of definitions) writer.defineObject(definition);
  for (const { channel, start, end, firstEntry, endEntry } of messages) {
    writer.add(channel, bytes.subarray(start, end), objects.subarray(firstEntry, endEntry));
  }
  release(bytes, objects);
  flushTimer ??= setTimeout(() => void attempt(flush), FLUSH_MS);
}

function flush(writer: ArchiveWriter): void {
  flushTimer = undefined;
  writer.flush();
  syncTimer ??= setTimeout(() => void attempt(() => writer.sync()).then(() => (syncTimer = undefined)), SYNC_MS);
}

function finish(writer: ArchiveWriter): Promise<void> {
  writer.finish();
  return writer.sync();
}

async function obey(order: Order): Promise<void> {
  await attempt((writer) => (order === 'finish' ? finish(writer) : write(writer, order)));
  if (order === 'finish') port.postMessage({} satisfies Reply);
  Atomics.add(done, 0, 1);
  Atomics.notify(done, 0);
}

keepFreedMemory();
let previous = attempt(() => {});
port.on('message', (order: Order) => (previous = previous.then(() => obey(order))));
