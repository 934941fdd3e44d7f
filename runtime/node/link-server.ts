import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import type { Connection } from '../client/connection.js';
import { handshake, HANDSHAKE_TIMEOUT_MS } from '../protocol/handshake.js';
import type { Link } from '../protocol/link.js';
import type { Router } from '../protocol/router.js';
import { messageOf, SenError } from '../types/errors.js';
import { errnoOf } from './errno.js';
import { SOCKET_OPTIONS, wrapSocket } from './node-socket.js';
import { requestGuard, type RequestGuard } from './request-guard.js';

/** Where a `LinkServer` listens, and whom it lets in. */
export interface LinkServerOptions {
  readonly router: Router;
  readonly secret: string;
  readonly address: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly allowedOrigins: readonly string[];
  /** The most connections that have not finished the handshake. One more ends the oldest. */
  readonly maxUnfinished?: number;
  readonly handshakeTimeoutMs?: number;
  /** Hears of each new link. */
  linked(link: Link): void;
  /** Hears why a connection from the address `from` did not become a link. */
  refused(from: string, error: SenError): void;
}

const MAX_UNFINISHED = 256;
/** All that a connection may send before it is a link, its HTTP request included. */
const MAX_UNFINISHED_BYTES = 32 * 1024;

/** Accepts WebSocket connections, and attaches those that pass the handshake to a router. */
export class LinkServer {
  readonly #options: LinkServerOptions;
  readonly #guard: RequestGuard;
  readonly #http: Server;
  readonly #webSockets = new WebSocketServer({ ...SOCKET_OPTIONS, noServer: true, clientTracking: false });
  /** Each with its deadline, the oldest first. */
  readonly #unfinished = new Map<Socket, NodeJS.Timeout>();
  readonly #links = new Set<Link>();

  constructor(options: LinkServerOptions) {
    this.#options = options;
    this.#guard = requestGuard(options.address, options.allowedOrigins);
    this.#http = createServer((request, response) => {
      const status = this.#guard(request.headers) === undefined ? 426 : 403;
      response.writeHead(status, { Connection: 'close', 'Content-Type': 'text/plain' });
      response.end(status === 426 ? 'This port takes WebSocket links only.\n' : '');
    });
    this.#http.on('connection', (socket) => this.#admit(socket));
    this.#http.on('upgrade', (request, _socket, head) => this.#upgrade(request, head));
  }

  /** Starts to listen, and gives a URL at which this machine reaches the server. */
  async listen(): Promise<string> {
    const { address, port } = this.#options;
    try {
      await once(this.#http.listen(port, address), 'listening');
    } catch (cause) {
      const why = errnoOf(cause) === 'EADDRINUSE' ? 'the port is in use' : messageOf(cause);
      throw new SenError('start-failed', `cannot listen on ${address}, port ${port}: ${why}`, { cause });
    }
    // Such as running out of file descriptors. The server goes on listening.
    this.#http.on('error', (error) => this.#options.refused('anywhere', new SenError('limit-exceeded', error.message)));
    const bound = this.#http.address() as AddressInfo;
    const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[bound.address] ?? bound.address;
    return `ws://${isIPv6(host) ? `[${host}]` : host}:${bound.port}`;
  }

  /** Stops listening, closes the links that came in here, and resolves when their sockets are gone. */
  async close(reason: string): Promise<void> {
    const closed = new Promise((resolve) => this.#http.close(resolve));
    for (const socket of this.#unfinished.keys()) socket.destroy();
    for (const link of this.#links) link.close(reason);
    await closed;
  }

  #admit(socket: Socket): void {
    const { maxUnfinished = MAX_UNFINISHED, handshakeTimeoutMs = HANDSHAKE_TIMEOUT_MS } = this.#options;
    // Refusing the newest instead would let idle connections lock everybody out.
    const [oldest] = this.#unfinished.keys();
    if (oldest && this.#unfinished.size >= maxUnfinished) {
      this.#drop(oldest, new SenError('limit-exceeded', `more than ${maxUnfinished} handshakes are unfinished`));
    }
    const deadline = setTimeout(() => {
      this.#drop(socket, new SenError('timeout', `no handshake within ${handshakeTimeoutMs / 1000} s`));
    }, handshakeTimeoutMs);
    this.#unfinished.set(socket, deadline);
    socket.once('close', () => this.#forget(socket));
  }

  #upgrade(request: IncomingMessage, head: Buffer): void {
    const { socket } = request;
    const from = addressOf(socket);
    const refusal = this.#guard(request.headers);
    if (refusal !== undefined) {
      this.#options.refused(from, new SenError('not-allowed', refusal));
      socket.on('error', () => socket.destroy());
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\nContent-Length: 0\r\n\r\n', () => socket.destroy());
      return;
    }
    this.#webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      // `ws` would gather a message of the full size before the handshake could see that it is too long.
      const limitBytes = (): void => {
        if (!this.#unfinished.has(socket)) socket.off('data', limitBytes);
        else if (socket.bytesRead > MAX_UNFINISHED_BYTES) {
          this.#drop(socket, new SenError('limit-exceeded', `over ${MAX_UNFINISHED_BYTES} bytes before the handshake`));
        }
      };
      socket.on('data', limitBytes);
      void this.#link(wrapSocket(webSocket), socket, from);
    });
  }

  async #link(connection: Connection, socket: Socket, from: string): Promise<void> {
    const { router, secret } = this.#options;
    let link: Link;
    try {
      link = await handshake(connection, {
        side: 'listener',
        router,
        secret,
        linked: () => this.#forget(socket),
      });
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

  #drop(socket: Socket, error: SenError): void {
    this.#options.refused(addressOf(socket), error);
    this.#forget(socket);
    socket.destroy();
  }

  #forget(socket: Socket): void {
    clearTimeout(this.#unfinished.get(socket));
    this.#unfinished.delete(socket);
  }
}

function addressOf(socket: Socket): string {
  return socket.remoteAddress ?? 'an unknown address';
}
