import type { ServerResponse } from 'node:http';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { messageOf } from '../../runtime/types/errors.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { Interest, type AutoSubscribe } from './interest.js';
import { Refusal } from './refusal.js';
import { restTime } from './values.js';

const MOST_INTERESTS = 256;
const MOST_STREAMS = 16;
const MOST_CALLS = 1000;
/** For the results that are kept, and for what one stream has yet to read. */
const MOST_BYTES = 16 * 1024 * 1024;

/** A call, as a client sees it. `result` is JSON text. */
export interface Call {
  readonly id: number;
  readonly status: 'pending' | 'finished' | 'failed';
  readonly result?: string;
  readonly error?: string;
}

/** All that one id has: its interests, its calls and its streams. */
export class Client {
  readonly interests = new Map<string, Interest>();
  readonly #api: Api<unknown>;
  readonly #streams = new Set<ServerResponse>();
  readonly #pending = new Map<number, Call>();
  /** The oldest first. */
  readonly #ended = new Map<number, Call>();
  #resultBytes = 0;
  #nextCallId = 0;
  #usedAt = performance.now();
  #isClosed = false;

  constructor(api: Api<unknown>) {
    this.#api = api;
  }

  get hasStream(): boolean {
    return this.#streams.size > 0;
  }

  get idleMs(): number {
    return this.hasStream ? 0 : performance.now() - this.#usedAt;
  }

  touch(): void {
    this.#usedAt = performance.now();
  }

  addInterest(name: string, query: string, auto: AutoSubscribe): Interest {
    this.#checkOpen();
    if (this.interests.has(name)) throw new Refusal(400, `there is an interest called ${name} already`);
    if (this.interests.size >= MOST_INTERESTS) throw new Refusal(429, `a client can have ${MOST_INTERESTS} interests`);
    const notify = (kind: string, data: () => object, time?: bigint): void => this.#notify(kind, name, data, time);
    const interest = new Interest(internalsOf(this.#api).inspector, name, query, auto, notify);
    this.interests.set(name, interest);
    return interest;
  }

  removeInterest({ name, list }: Interest): void {
    list.close();
    this.interests.delete(name);
  }

  /** Follows a call, whose result is the JSON to show. */
  startCall(interest: Interest, call: () => Promise<unknown>): Call {
    if (this.#pending.size >= MOST_CALLS) throw new Refusal(429, `${MOST_CALLS} calls are waiting for their answers`);
    const pending: Call = { id: this.#nextCallId++, status: 'pending' };
    const end = (ended: Call): void => {
      this.#pending.delete(ended.id);
      this.#keep(ended);
      this.#notify('invoke', interest.name, () => ended);
    };
    call().then(
      (result) => end({ ...pending, status: 'finished', result: stringifyJson(result) }),
      (error: unknown) => end({ ...pending, status: 'failed', error: messageOf(error) }),
    );
    this.#pending.set(pending.id, pending);
    this.#notify('invoke', interest.name, () => pending);
    return pending;
  }

  findCall(id: number): Call | undefined {
    return this.#pending.get(id) ?? this.#ended.get(id);
  }

  /** Makes a response a stream of events. */
  openStream(response: ServerResponse): void {
    this.#checkOpen();
    if (this.#streams.size >= MOST_STREAMS) throw new Refusal(429, `a client can have ${MOST_STREAMS} streams`);
    if (response.closed) return;
    response.writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' }).flushHeaders();
    this.#streams.add(response);
    response.once('close', () => {
      this.#streams.delete(response);
      this.touch();
    });
  }

  close(): void {
    this.#isClosed = true;
    for (const interest of this.interests.values()) this.removeInterest(interest);
    // One whose reader has stalled would never end.
    for (const stream of this.#streams) void (stream.writableNeedDrain ? stream.destroy() : stream.end());
    this.#streams.clear();
  }

  // A request may have been waiting for its body meanwhile.
  #checkOpen(): void {
    if (this.#isClosed) throw new Refusal(401, 'this sign-in has ended');
  }

  #keep(call: Call): void {
    const sizeOf = ({ result = '', error = '' }: Call): number => result.length + error.length;
    this.#ended.set(call.id, call);
    this.#resultBytes += sizeOf(call);
    for (const oldest of this.#ended.values()) {
      if (oldest === call || (this.#ended.size <= MOST_CALLS && this.#resultBytes <= MOST_BYTES)) return;
      this.#ended.delete(oldest.id);
      this.#resultBytes -= sizeOf(oldest);
    }
  }

  #notify(kind: string, interest: string, data: () => object, time = this.#api.time): void {
    if (!this.hasStream) return;
    const message = `event:${kind}\ndata: ${stringifyJson({ time: restTime(time), interest, data: data() })}\n\n`;
    for (const stream of this.#streams) {
      if (stream.writableLength <= MOST_BYTES) {
        stream.write(message);
        continue;
      }
      this.#streams.delete(stream.destroy());
      this.touch();
      this.#api.log.warn(`a stream was closed, as its reader had fallen ${MOST_BYTES} bytes behind`);
    }
  }
}
