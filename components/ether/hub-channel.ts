import type { Connection } from '../../runtime/client/connection.js';
import { checkHello, makeHello, Signer, Step } from '../../runtime/protocol/handshake-messages.js';
import { HANDSHAKE_TIMEOUT_MS, refusalOf } from '../../runtime/protocol/handshake.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { decodeJson, encodeJson, type Announcement } from './announcement.js';

/** Hears one end of a connection to a hub. */
export interface HubChannelListener {
  /** The hellos have been exchanged, so `send` works. */
  opened?(): void;
  /** A message that the secret signed. An error that this throws closes the channel. */
  message(value: unknown): void;
}

/** A connection between a hub and one of its members, on which every message is signed. */
export class HubChannel {
  /** Resolves with the cause. */
  readonly closed: Promise<SenError>;
  /** How long the other side may be silent. Less than a handshake's time would blame it for a short stall. */
  patienceMs = 0;
  readonly #connection: Connection;
  readonly #isHub: boolean;
  readonly #secret: string;
  readonly #listener: HubChannelListener;
  readonly #hello = makeHello();
  #signer: Signer | undefined;
  #silence: NodeJS.Timeout | undefined;

  constructor(connection: Connection, side: 'hub' | 'member', secret: string, listener: HubChannelListener) {
    this.#connection = connection;
    this.#isHub = side === 'hub';
    // Another key than that of links, so that what is signed for a hub opens no link.
    this.#secret = `discovery hub\n${secret}`;
    this.#listener = listener;
    this.closed = new Promise((resolve) => {
      connection.listen({
        message: (bytes) => this.#receive(bytes),
        closed: (reason) => {
          clearTimeout(this.#silence);
          resolve(refusalOf(reason));
        },
      });
    });
    this.#awaitNext();
    if (!this.#isHub) connection.send(this.#hello);
  }

  /** Sends a message, unless the hellos are still under way. */
  send(value: Announcement | readonly Announcement[] | null): void {
    const step = this.#isHub ? Step.listenerInfo : Step.dialerInfo;
    if (this.#signer) this.#connection.send(this.#signer.sign(step, encodeJson(value)));
  }

  close(reason: string): void {
    this.#connection.close(reason);
  }

  #receive(bytes: Uint8Array): void {
    try {
      const step = this.#isHub ? Step.dialerInfo : Step.listenerInfo;
      if (this.#signer) this.#listener.message(decodeJson(this.#signer.verify(step, bytes)));
      else this.#greet(bytes);
      this.#awaitNext();
    } catch (error) {
      this.close(`${error instanceof SenError ? error.code : 'protocol'}: ${messageOf(error)}`);
    }
  }

  #greet(hello: Uint8Array): void {
    checkHello(hello);
    if (this.#isHub) this.#connection.send(this.#hello);
    this.#signer = this.#isHub
      ? new Signer(this.#secret, hello, this.#hello)
      : new Signer(this.#secret, this.#hello, hello);
    this.#listener.opened?.();
  }

  #awaitNext(): void {
    clearTimeout(this.#silence);
    const ms = Math.max(this.patienceMs, HANDSHAKE_TIMEOUT_MS);
    this.#silence = setTimeout(() => this.close(`timeout: nothing came for ${ms / 1000} s`), ms);
  }
}
