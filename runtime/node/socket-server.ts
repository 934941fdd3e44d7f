import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import type { Connection } from '../client/connection.js';
import { HANDSHAKE_TIMEOUT_MS } from '../protocol/handshake.js';
import { SenError } from '../types/errors.js';
import { plainAddress } from './addresses.js';
import type { Identity } from './certificates.js';
import { errnoOf } from './errno.js';
import { listen } from './listen.js';
import { SOCKET_OPTIONS, wrapSocket } from './node-socket.js';
import { requestGuard, type RequestGuard } from './request-guard.js';

/** Where a `SocketServer` listens, and whom it lets in. */
export interface SocketServerOptions {
  readonly address: string;
  /** 0 takes any free port. */
  readonly port: number;
  readonly allowedOrigins: readonly string[];
  /** With it, the server speaks TLS only. */
  readonly identity?: Identity;
  /** The most connections that have not finished the handshake. One more ends the oldest. */
  readonly maxUnfinished?: number;
  readonly handshakeTimeoutMs?: number;
  /** Answers the plain requests that pass the guard. Each has its own connection, and the time of a handshake. */
  readonly answer?: RequestListener;
  /** Hears why a connection from the address `from` was turned away. */
  refused(from: string, error: SenError): void;
}

/** A WebSocket whose other side has yet to prove the secret. */
export interface Arrival {
  readonly connection: Connection;
  readonly socket: Socket;
  readonly from: string;
  /** The path of its URL. */
  readonly path: string;
  /** Lifts the limits on time and bytes that hold for strangers. */
  proven(): void;
}

const MAX_UNFINISHED = 256;
/** All that a connection may send before it is proven, its HTTP request included. */
const MAX_UNFINISHED_BYTES = 32 * 1024;

/** Accepts WebSocket connections, and bounds what strangers can cost. */
export class SocketServer {
  readonly #options: SocketServerOptions;
  readonly #arrived: (arrival: Arrival) => void;
  readonly #guard: RequestGuard;
  readonly #http: Server;
  readonly #webSockets = new WebSocketServer({ ...SOCKET_OPTIONS, noServer: true, clientTracking: false });
  /** The oldest first, by `endsOf`: with TLS, a request comes on another `Socket` than the one that was accepted. */
  readonly #unfinished = new Map<string, { socket: Socket; deadline: NodeJS.Timeout }>();

  constructor(options: SocketServerOptions, arrived: (arrival: Arrival) => void) {
    this.#options = options;
    this.#arrived = arrived;
    this.#guard = requestGuard(options.address, options.allowedOrigins, options.identity !== undefined);
    const answer: RequestListener = (request, response) => {
      response.setHeader('Connection', 'close');
      const refusal = this.#guard(request.headers);
      if (options.answer) {
        if (refusal === undefined) return options.answer(request, response);
        options.refused(addressOf(request.socket), new SenError('not-allowed', refusal));
      }
      response.writeHead(refusal === undefined ? 426 : 403, { 'Content-Type': 'text/plain' });
      response.end(refusal === undefined ? 'This port takes WebSocket links only.\n' : '');
    };
    const { identity } = options;
    this.#http = identity ? createTlsServer({ cert: identity.cert, key: identity.key }, answer) : createServer(answer);
    this.#http.on('connection', (socket) => this.#admit(socket));
    this.#http.on('upgrade', (request, _socket, head) => this.#upgrade(request, head));
    this.#http.prependListener('tlsClientError', (error: Error, socket: Socket) => {
      if (errnoOf(error) !== 'ERR_SSL_HTTP_REQUEST') return;
      options.refused(addressOf(socket), new SenError('protocol', 'it dialled ws://, and this port takes wss:// only'));
    });
  }

  /** Starts to listen, and gives the IP address and the port that it got. */
  async listen(): Promise<AddressInfo> {
    const bound = await listen(this.#http, this.#options.address, this.#options.port);
    // Such as running out of file descriptors. The server goes on listening.
    this.#http.on('error', (error) => this.#options.refused('anywhere', new SenError('limit-exceeded', error.message)));
    return bound;
  }

  /** Stops listening and drops the strangers. It resolves once the owner has closed the proven connections too. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#http.close(resolve));
    for (const { socket } of this.#unfinished.values()) socket.destroy();
    await closed;
  }

  #admit(socket: Socket): void {
    if (socket.remoteAddress === undefined) return void socket.destroy();
    const { maxUnfinished = MAX_UNFINISHED, handshakeTimeoutMs = HANDSHAKE_TIMEOUT_MS } = this.#options;
    const ends = endsOf(socket);
    this.#forget(ends)?.destroy();
    // Refusing the newest instead would let idle connections lock everybody out.
    const [oldest] = this.#unfinished.keys();
    if (oldest && this.#unfinished.size >= maxUnfinished) {
      this.#drop(oldest, new SenError('limit-exceeded', `more than ${maxUnfinished} handshakes are unfinished`));
    }
    const deadline = setTimeout(() => {
      this.#drop(ends, new SenError('timeout', `no handshake within ${handshakeTimeoutMs / 1000} s`));
    }, handshakeTimeoutMs);
    this.#unfinished.set(ends, { socket, deadline });
    socket.once('close', () => {
      if (this.#unfinished.get(ends)?.socket === socket) this.#forget(ends);
    });
  }

  #upgrade(request: IncomingMessage, head: Buffer): void {
    const { socket } = request;
    const from = addressOf(socket);
    const ends = endsOf(socket);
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
        if (!this.#unfinished.has(ends)) socket.off('data', limitBytes);
        else if (socket.bytesRead > MAX_UNFINISHED_BYTES) {
          this.#drop(ends, new SenError('limit-exceeded', `over ${MAX_UNFINISHED_BYTES} bytes before the handshake`));
        }
      };
      socket.on('data', limitBytes);
      const proven = (): void => void this.#forget(ends);
      this.#arrived({ connection: wrapSocket(webSocket), socket, from, path: request.url ?? '/', proven });
    });
  }

  #drop(ends: string, error: SenError): void {
    const socket = this.#forget(ends);
    if (!socket) return;
    this.#options.refused(addressOf(socket), error);
    socket.destroy();
  }

  #forget(ends: string): Socket | undefined {
    const entry = this.#unfinished.get(ends);
    clearTimeout(entry?.deadline);
    this.#unfinished.delete(ends);
    return entry?.socket;
  }
}

function endsOf({ remoteAddress, remotePort, localAddress }: Socket): string {
  return [remoteAddress, remotePort, localAddress].join(' ');
}

function addressOf(socket: Socket): string {
  return plainAddress(socket.remoteAddress ?? 'an unknown address');
}
