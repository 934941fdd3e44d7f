import { createRequire } from 'node:module';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import type { Survey } from './formats/elevation-files.js';
import type { Grid, Window } from './grid.js';

export type Request = { readonly root: string } | { readonly grid: Grid; readonly window: Window };
export type Reply = { readonly value: unknown } | { readonly error: string };

export interface ThreadData {
  readonly port: MessagePort;
  /** Set to 1 after each reply, for a caller that blocks. */
  readonly replied: Int32Array;
}

/** A caller that blocks cannot hear that the thread has died. */
const PATIENCE_MINUTES = 5;

function valueOf(reply: Reply): unknown {
  if ('error' in reply) throw new SenError('invalid-file', reply.error);
  return reply.value;
}

/** Reads and decodes elevation files in a thread of its own, one request at a time. */
export class Reader {
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #replied = new Int32Array(new SharedArrayBuffer(4));
  #onReply: ((reply: Reply) => void) | undefined;
  #ended: Reply | undefined;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    const workerData: ThreadData = { port: port2, replied: this.#replied };
    const script = createRequire(import.meta.url).resolve('#terrain-reader');
    this.#worker = new Worker(script, { workerData, transferList: [port2], execArgv: [] });
    this.#worker.on('error', (error) => this.#end(messageOf(error)));
    this.#port = port1.on('message', (reply: Reply) => this.#onReply?.(reply));
  }

  surveyNow(root: string): Survey {
    return this.#askNow({ root }) as Survey;
  }

  readNow(grid: Grid, window: Window): Float32Array {
    return this.#askNow({ grid, window }) as Float32Array;
  }

  async read(grid: Grid, window: Window): Promise<Float32Array> {
    const reply = new Promise<Reply>((resolve) => (this.#onReply = resolve));
    this.#port.postMessage({ grid, window } satisfies Request);
    return valueOf(this.#ended ?? (await reply)) as Float32Array;
  }

  close(): void {
    this.#end('the server has gone');
  }

  #askNow(request: Request): unknown {
    if (this.#ended) return valueOf(this.#ended);
    Atomics.store(this.#replied, 0, 0);
    this.#port.postMessage(request);
    const deadline = performance.now() + PATIENCE_MINUTES * 60_000;
    while (Atomics.load(this.#replied, 0) === 0 && performance.now() < deadline)
      Atomics.wait(this.#replied, 0, 0, 1000);
    const reply = receiveMessageOnPort(this.#port)?.message as Reply | undefined;
    return valueOf(reply ?? this.#end(`it gave no answer in ${PATIENCE_MINUTES} minutes`));
  }

  #end(reason: string): Reply {
    this.#ended ??= { error: `the reader of elevation files has stopped: ${reason}` };
    this.#onReply?.(this.#ended);
    this.#port.close();
    void this.#worker.terminate();
    return this.#ended;
  }
}
