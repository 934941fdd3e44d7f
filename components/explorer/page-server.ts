import { randomBytes, timingSafeEqual } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { Connection } from '../../runtime/client/connection.js';
import { isLoopback, ownHttpUrl } from '../../runtime/node/addresses.js';
import type { Identity } from '../../runtime/node/certificates.js';
import { errnoOf } from '../../runtime/node/errno.js';
import { SocketServer, type Arrival } from '../../runtime/node/socket-server.js';
import type { Log } from '../../runtime/object/api.js';
import { handshake, type Speaker } from '../../runtime/protocol/handshake.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { LinkReport } from '../ether/link-report.js';
import { derive, passOf, Route, type KernelList } from './routes.js';

/** The kernels behind a page. */
export interface Kernels {
  list(): KernelList;
  /** What answers a page for the kernel with this id. */
  speakerFor(id: string): Speaker<unknown> | undefined;
}

/** Where a `PageServer` listens, and what it shows. */
export interface PageServerOptions {
  readonly kernels: Kernels;
  /** The page's key comes from it and the port, so a page stays signed in when its server restarts. */
  readonly secret: string;
  readonly address?: string;
  readonly port?: number;
  readonly allowedOrigins?: readonly string[];
  readonly identity?: Identity;
  readonly log: Log;
  /** Shows the user a line with a link. The link works once, and its use brings the next. */
  invite(line: string): void;
}

/** A browser remembers the layout for each port, so the usual one is tried first. */
const USUAL_PORT = 7370;

const MEDIA_TYPES = new Map([
  ['index.html', 'text/html; charset=utf-8'],
  ['main.js', 'text/javascript; charset=utf-8'],
  ['style.css', 'text/css; charset=utf-8'],
  ['icon.svg', 'image/svg+xml'],
  ['inter-latin-wght-normal.woff2', 'font/woff2'],
]);

const HEADERS = {
  // The client compiles its codecs, which takes unsafe-eval.
  'Content-Security-Policy':
    "default-src 'self'; script-src 'self' 'unsafe-eval'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Serves the explorer's page, signs it in, and links it to its kernels. */
export class PageServer {
  readonly #options: PageServerOptions;
  readonly #report: LinkReport;
  readonly #connections = new Set<Connection>();
  #server: SocketServer | undefined;
  #origin = '';
  #key = '';
  #ticket = '';

  constructor(options: PageServerOptions) {
    this.#options = options;
    this.#report = new LinkReport(options.log);
  }

  /** Starts to listen, and invites the user. */
  async listen(): Promise<void> {
    const { port: wanted, secret, identity, log } = this.#options;
    const { address, port } = await this.#listenOn(wanted ?? USUAL_PORT).catch((error: SenError) => {
      if (wanted === undefined && errnoOf(error.cause) === 'EADDRINUSE') return this.#listenOn(0);
      throw error;
    });
    if (!identity && !isLoopback(address)) log.warn(`the page is open to other machines on ${address}, unencrypted`);
    this.#origin = ownHttpUrl(address, port, identity !== undefined);
    this.#key = derive(secret, `explorer on port ${port}`);
    this.#invite();
  }

  /** Stops listening and ends the pages' links. */
  async close(reason: string): Promise<void> {
    const closed = this.#server?.close();
    for (const connection of this.#connections) connection.close(reason);
    await closed;
  }

  async #listenOn(port: number): ReturnType<SocketServer['listen']> {
    const { address = '127.0.0.1', allowedOrigins = [], identity } = this.#options;
    const server = new SocketServer(
      {
        address,
        port,
        allowedOrigins,
        identity,
        answer: (request, response) => void this.#answer(request, response),
        refused: (from, error) => this.#refused(from, error),
      },
      (arrival) => void this.#link(arrival),
    );
    const bound = await server.listen();
    this.#server = server;
    return bound;
  }

  #invite(): void {
    const label = this.#ticket === '' ? 'Explorer' : 'Explorer, for another tab';
    this.#ticket = randomBytes(16).toString('base64url');
    this.#options.invite(`${label}: ${this.#origin}/#ticket=${this.#ticket}`);
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const send = (status: number, body: string | Buffer, type = 'text/plain; charset=utf-8'): void => {
      response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(body);
    };
    const path = request.url?.slice(1).split('?')[0] || 'index.html';
    const mediaType = MEDIA_TYPES.get(path);
    if (!mediaType && path !== Route.signIn && path !== Route.kernels) return send(404, 'There is no such page.\n');
    const methods = path === Route.signIn ? ['POST'] : ['GET', 'HEAD'];
    if (!methods.includes(request.method ?? '')) {
      response.setHeader('Allow', methods.join(', '));
      return send(405, `This takes ${methods.join(' or ')}.\n`);
    }
    if (path === Route.signIn) {
      if (!bears(request, this.#ticket)) return send(401, 'This link has been used, or is from another run.\n');
      this.#invite();
      return send(200, this.#key);
    }
    if (path === Route.kernels) {
      if (!bears(request, passOf(this.#key))) return send(401, 'Sign in first.\n');
      return send(200, JSON.stringify(this.#options.kernels.list()), 'application/json');
    }
    try {
      send(200, await readFile(createRequire(import.meta.url).resolve(`#explorer-page/${path}`)), mediaType);
    } catch (error) {
      this.#report.warnOnce(`cannot read the page's ${path}: ${messageOf(error)}`);
      send(500, 'The page is missing from this installation.\n');
    }
  }

  async #link({ connection, from, path, proven }: Arrival): Promise<void> {
    const prefix = `/${Route.link}`;
    const router = path.startsWith(prefix) && this.#options.kernels.speakerFor(path.slice(prefix.length));
    if (!router) return connection.close('not-found: there is no such kernel');
    this.#connections.add(connection);
    void connection.released.then(() => this.#connections.delete(connection));
    try {
      await handshake(connection, { side: 'listener', secret: this.#key, router, linked: proven });
    } catch (error) {
      if (error instanceof SenError && error.code !== 'unreachable') this.#refused(from, error);
    }
  }

  // A browser opens spare connections, and lets them time out.
  #refused(from: string, error: SenError): void {
    if (error.code !== 'timeout') this.#report.refused(from, error);
  }
}

function bears({ headers }: IncomingMessage, token: string): boolean {
  const [given, wanted] = [Buffer.from(headers.authorization ?? ''), Buffer.from(`Bearer ${token}`)];
  return given.length === wanted.length && timingSafeEqual(given, wanted);
}
