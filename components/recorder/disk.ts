import { createRequire } from 'node:module';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { messageOf } from '../../runtime/types/errors.js';
import type { Batch } from './batch.js';

export type Order = Batch | 'finish';
/** A failure, or else the answer to `finish`. */
export type Reply = { readonly failure?: string };

export interface ThreadData {
  readonly folder: string;
  readonly indexObjects: boolean;
  readonly port: MessagePort;
  /** Counts the orders that the thread has carried out. */
  readonly done: Int32Array;
}

/** A caller that blocks cannot hear that the thread has died. */
const PATIENCE_SECONDS = 60;

/** Compresses and writes one archive in a thread of its own, and knows how much waits for that. */
export class Disk {
  /** The most entries that have waited. */
  mostEntries = 0;
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #done = new Int32Array(new SharedArrayBuffer(4));
  readonly #onFailure: (reason: string) => void;
  /** The orders that were not done when it last looked, and their sums. */
  readonly #waiting: { readonly bytes: number; readonly entries: number }[] = [];
  #bytes = 0;
  #entries = 0;
  #doneCount = 0;
  readonly #finishing: (() => void)[] = [];
  #isGone = false;

  constructor(folder: string, indexObjects: boolean, onFailure: (reason: string) => void) {
    const { port1, port2 } = new MessageChannel();
    const workerData: ThreadData = { folder, indexObjects, port: port2, done: this.#done };
    const script = createRequire(import.meta.url).resolve('#recorder-writer');
    this.#onFailure = onFailure;
    this.#worker = new Worker(script, { workerData, transferList: [port2], execArgv: [] });
    this.#worker.on('error', (error) => this.#giveUp(messageOf(error)));
    this.#port = port1.on('message', (reply: Reply) => this.#hear(reply));
  }

  /** The bytes that the thread has yet to take. */
  get waitingBytes(): number {
    for (const done = Atomics.load(this.#done, 0); this.#doneCount < done; this.#doneCount++) {
      const order = this.#waiting.shift();
      this.#bytes -= order?.bytes ?? 0;
      this.#entries -= order?.entries ?? 0;
    }
    return this.#bytes;
  }

  write(batch: Batch): void {
    const [bytes, entries] = [batch.bytes.length, batch.objects.length];
    this.#bytes = this.waitingBytes + bytes;
    this.#entries += entries;
    this.mostEntries = Math.max(this.mostEntries, this.#entries);
    this.#waiting.push({ bytes, entries });
    this.#port.postMessage(batch satisfies Order, [batch.bytes.buffer, batch.objects.buffer]);
  }

  /** Resolves when the archive is complete on the disk, or has failed. */
  finish(): Promise<void> {
    if (this.#isGone) return Promise.resolve();
    this.#waiting.push({ bytes: 0, entries: 0 });
    this.#port.postMessage('finish' satisfies Order);
    return new Promise((resolve) => this.#finishing.push(resolve));
  }

  /** Blocks until no more than this many bytes wait, or without a number until all is done. */
  block(mostBytes = -1, seconds = PATIENCE_SECONDS): void {
    while (this.waitingBytes > mostBytes && this.#waiting.length > 0 && !this.#isGone) {
      if (Atomics.wait(this.#done, 0, this.#doneCount, seconds * 1000) !== 'timed-out') continue;
      this.#giveUp(`the disk has taken nothing for ${seconds} s`);
    }
    for (let received; (received = receiveMessageOnPort(this.#port));) this.#hear(received.message as Reply);
  }

  /** Finishes the archive, and ends the thread, which closes the file. */
  async close(): Promise<void> {
    await this.finish();
    this.#isGone = true;
    this.#port.close();
    await this.#worker.terminate();
  }

  #hear({ failure }: Reply): void {
    if (failure === undefined) this.#finishing.shift()?.();
    else this.#onFailure(failure);
  }

  #giveUp(reason: string): void {
    this.#isGone = true;
    this.#onFailure(reason);
    for (const resolve of this.#finishing.splice(0)) resolve();
  }
}
