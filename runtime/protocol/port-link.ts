import { concatBytes } from '../types/byte-writer.js';
import type { Router } from './router.js';
import type { PeerInfo, TransportListener } from './transport.js';

/** Posts bytes, which it may take over, or the reason why a link was closed. */
export type Post = (item: Uint8Array | string) => void;

/** Keeps a link over the message port between a kernel and its thread. One that closes is followed by a fresh one. */
export class PortLink {
  readonly #router: Router;
  readonly #peer: PeerInfo;
  readonly #post: Post;
  #listener: TransportListener | undefined;
  #hasEnded = false;

  constructor(router: Router, peer: PeerInfo, post: Post) {
    this.#router = router;
    this.#peer = peer;
    this.#post = post;
    this.#attach();
  }

  /** Takes what the other side has posted. Each side posts one reason for each link, so nothing old follows it. */
  receive(item: Uint8Array | string): void {
    if (typeof item !== 'string') return this.#listener?.message(item);
    this.#close(item);
    if (!this.#hasEnded && !this.#router.isClosed) this.#attach();
  }

  /** Closes the link for good. */
  end(reason: string): void {
    this.#hasEnded = true;
    this.#close(reason);
  }

  #attach(): void {
    const transport = {
      neverSilent: true,
      listen: (listener: TransportListener) => void (this.#listener = listener),
      send: (head: Uint8Array, body?: Uint8Array) => this.#post(concatBytes(body ? [head, body] : [head])),
      close: (reason: string) => this.#close(reason),
    };
    this.#router.attach(transport, this.#peer);
  }

  #close(reason: string): void {
    const listener = this.#listener;
    if (!listener) return;
    this.#listener = undefined;
    this.#post(reason);
    listener.closed(reason);
  }
}
