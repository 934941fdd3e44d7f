import type { Readable, Writable } from 'node:stream';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { TypeTable } from './type-table.js';

/** The version of the messages. A copy of the Python package that pip installed may be of another release. */
const PROTOCOL = 1;
const NO_BYTES = new Uint8Array(0);

/** What Python can ask for, by name. The arguments come as JSON. */
export type Requests = Readonly<Record<string, (...args: never[]) => unknown>>;

/** A result that comes with binary values. */
export class WithBytes {
  readonly result: unknown;
  readonly bytes: Uint8Array;

  constructor(result: unknown, bytes: Uint8Array) {
    this.result = result;
    this.bytes = bytes;
  }
}

/**
 * The messages between Node and python/sen/_link.py. Python writes lines of JSON, each a list of requests
 * `[name, wantsReply, ...args]`. We write two u32 lengths, a JSON object, and values in their binary form.
 */
export class Link {
  readonly types = new TypeTable();
  readonly #input: Readable;
  readonly #output: Writable;

  constructor(input: Readable, output: Writable) {
    this.#input = input;
    this.#output = output;
    // Whoever owns the other process hears of its end.
    for (const stream of [input, output]) stream.on('error', () => {});
  }

  /** Sends the first message, and serves requests from then on. `failed` hears of those that wanted no reply. */
  start(settings: object, requests: Requests, failed: (message: string) => void): void {
    this.#write(exactJson({ protocol: PROTOCOL, ...settings }), NO_BYTES);
    let begun = '';
    this.#input.setEncoding('utf8').on('data', (text: string) => {
      const lines = text.split('\n');
      lines[0] = begun + (lines[0] as string);
      begun = lines.pop() as string;
      for (const line of lines) {
        try {
          for (const request of JSON.parse(line) as unknown[][]) this.#serve(request, requests, failed);
        } catch (error) {
          failed(`a message from Python does not decode: ${messageOf(error)}`);
        }
      }
    });
  }

  send(message: object, bytes: Uint8Array = NO_BYTES): void {
    this.#write(JSON.stringify({ ...message, types: this.types.takeUntold() }), bytes);
  }

  #serve([name, wantsReply, ...args]: unknown[], requests: Requests, failed: (message: string) => void): void {
    try {
      const serve = requests[name as string];
      if (!serve) throw new SenError('protocol', `there is no request ${String(name)}`);
      const result = serve(...(args as never[]));
      if (result instanceof WithBytes) this.send({ result: result.result }, result.bytes);
      else if (wantsReply) this.send({ result });
    } catch (error) {
      if (wantsReply) this.send({ error: describeError(error) });
      else failed(messageOf(error));
    }
  }

  #write(json: string, bytes: Uint8Array): void {
    const length = Buffer.byteLength(json);
    const frame = Buffer.allocUnsafe(8 + length + bytes.length);
    frame.writeUInt32LE(length, 0);
    frame.writeUInt32LE(bytes.length, 4);
    frame.write(json, 8);
    frame.set(bytes, 8 + length);
    this.#output.write(frame);
  }
}

/** JSON as Python reads it: with integers of any size, NaN, the infinities and -0. */
function exactJson(value: unknown): string {
  if (typeof value === 'bigint' || typeof value === 'number') return Object.is(value, -0) ? '-0.0' : String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value)) return `[${value.map(exactJson).join()}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${exactJson(member)}`);
  return `{${members.join()}}`;
}

/** An error as Python gets it. */
export function describeError(error: unknown): [code: string, message: string] {
  return [error instanceof SenError ? error.code : 'call-failed', messageOf(error)];
}
