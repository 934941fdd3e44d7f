import type { Transport, TransportListener } from '../protocol/transport.js';
import { SenError } from '../types/errors.js';
import { printable } from '../types/printable.js';

/** Opens a WebSocket. It rejects with a `SenError`, also when `signal` aborts it. */
export type OpenConnection = (url: string, signal: AbortSignal) => Promise<Connection>;

/** What a connection needs of a WebSocket, in Node or in a browser. */
export interface RawSocket {
  send(head: Uint8Array, body?: Uint8Array): void;
  close(code: number, reason: string): void;
  unsentBytes(): number;
}

const NORMAL_CLOSURE = 1000;
const MAX_REASON_BYTES = 123;

/** A transport over an open WebSocket, whose adapter calls `received` and `ended`. */
export class Connection implements Transport {
  /** Resolves when the socket has been released, which may be later than the listener hears `closed`. */
  readonly released: Promise<void>;
  readonly #socket: RawSocket;
  #release!: () => void;
  #listener: TransportListener | undefined;
  #reason: string | undefined;
  #told = false;

  constructor(socket: RawSocket) {
    this.#socket = socket;
    this.released = new Promise((resolve) => (this.#release = resolve));
  }

  get unsentBytes(): number {
    return this.#socket.unsentBytes();
  }

  listen(listener: TransportListener): void {
    this.#listener = listener;
    if (this.#reason !== undefined) this.#tellClosed(this.#reason);
  }

  send(head: Uint8Array, body?: Uint8Array): void {
    if (this.#reason === undefined) this.#socket.send(head, body);
  }

  close(reason: string): void {
    if (this.#reason !== undefined) return;
    this.#tellClosed(reason);
    const bytes = new Uint8Array(MAX_REASON_BYTES);
    const { written } = new TextEncoder().encodeInto(reason, bytes);
    this.#socket.close(NORMAL_CLOSURE, new TextDecoder().decode(bytes.subarray(0, written)));
  }

  /** Takes a message from the socket; `undefined` stands for one of text. */
  received(bytes: Uint8Array | undefined): void {
    if (this.#reason !== undefined) return;
    if (!bytes) this.close('protocol: expected a binary message, got text');
    else if (!this.#listener) this.close('protocol: a message came before the hello');
    else this.#listener.message(bytes);
  }

  /** Takes the end of the socket, with the reason that the other side gave, if any. */
  ended(reason: string): void {
    if (this.#reason === undefined) this.#tellClosed(printable(reason) || 'the connection was lost');
    this.#release();
  }

  #tellClosed(reason: string): void {
    this.#reason = reason;
    queueMicrotask(() => {
      if (this.#told || !this.#listener) return;
      this.#told = true;
      this.#listener.closed(reason);
    });
  }
}

/** Checks the address of a kernel and gives it as a WebSocket URL. `host:port` means `ws://host:port`. */
export function kernelUrl(text: string): string {
  const full = text.includes('://') ? text.trim().replace(/^http/i, 'ws') : `ws://${text.trim()}`;
  // Not quoted in the message, as it may hold a password.
  if (full.includes('@')) throw new SenError('invalid-value', "a kernel's URL takes no user or password: give a token");
  const url = parseUrl(full);
  if (!url || !/^wss?:$/.test(url.protocol) || (!text.includes('://') && !/:\d+$/.test(full))) {
    throw new SenError('invalid-value', `expected a URL such as ws://127.0.0.1:7000, got "${printable(text)}"`);
  }
  return `${url.protocol}//${url.host}${url.pathname === '/' ? '' : url.pathname}${url.search}`;
}

/** The URL, or `undefined` for text that is none. */
export function parseUrl(text: string): URL | undefined {
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}
