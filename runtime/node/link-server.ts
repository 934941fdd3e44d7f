import type { AddressInfo } from 'node:net';
import { handshake } from '../protocol/handshake.js';
import type { Link } from '../protocol/link.js';
import type { Router } from '../protocol/router.js';
import { SenError } from '../types/errors.js';
import { HUB_PATH, ownHost, socketUrl } from './addresses.js';
import { SocketServer, type Arrival, type SocketServerOptions } from './socket-server.js';

/** Where a `LinkServer` listens, and whom it lets in. */
export interface LinkServerOptions extends SocketServerOptions {
  readonly router: Router;
  readonly secret: string;
  /** Hears of each new link. */
  linked(link: Link): void;
}

/** Attaches the connections that pass the handshake to a router. */
export class LinkServer {
  readonly #options: LinkServerOptions;
  readonly #server: SocketServer;
  readonly #links = new Set<Link>();

  constructor(options: LinkServerOptions) {
    this.#options = options;
    this.#server = new SocketServer(options, (arrival) => void this.#link(arrival));
  }

  /** Starts to listen. It gives where, and a URL at which this machine reaches the server. */
  async listen(): Promise<AddressInfo & { url: string }> {
    const bound = await this.#server.listen();
    return { ...bound, url: socketUrl(ownHost(bound.address), bound.port, this.#options.identity !== undefined) };
  }

  /** Stops listening, closes the links that came in here, and resolves when their sockets are gone. */
  async close(reason: string): Promise<void> {
    const closed = this.#server.close();
    for (const link of this.#links) link.close(reason);
    await closed;
  }

  async #link(arrival: Arrival): Promise<void> {
    const { connection, from, path } = arrival;
    if (path === HUB_PATH) return connection.close("protocol: that is a kernel's port, not that of runDiscoveryHub");
    const { router, secret } = this.#options;
    let link: Link;
    try {
      link = await handshake(connection, { side: 'listener', router, secret, linked: () => arrival.proven() });
    } catch (error) {
      // Not worth a word: a dialer that left or found itself, and the spare connection between two kernels.
      const routine = ['unreachable', 'not-found', 'not-allowed'];
      if (error instanceof SenError && !routine.includes(error.code)) this.#options.refused(from, error);
      return;
    }
    this.#links.add(link);
    this.#options.linked(link);
    await link.closed;
    this.#links.delete(link);
  }
}
