import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import type { Inspector } from '../bus/inspection.js';
import type { Cancel, Log } from '../object/api.js';
import type { Link } from '../protocol/link.js';
import { Router } from '../protocol/router.js';
import { messageOf, type SenError } from '../types/errors.js';
import { DEFAULT_LIMITS } from '../types/limits.js';
import { ClientParticipant } from './client-participant.js';
import type { Client, ClientStatus } from './client.js';
import { kernelUrl, type OpenConnection } from './connection.js';
import { Dialer, isMismatch, type DialContext } from './dialer.js';

/** What a session needs to dial. */
export interface SessionOptions {
  readonly secret: string;
  readonly open: OpenConnection;
  /** By default, warnings and errors go to the console. */
  readonly log?: Log;
}

/** Something that makes links until it is closed. */
interface LinkSource {
  close(reason: string): Promise<void>;
}

/** A client has no settings, so it takes the frames of kernels whose own limits were raised: up to 1 GiB. */
const LIMITS = { ...DEFAULT_LIMITS, maxBacklogBytes: 4 * DEFAULT_LIMITS.maxBacklogBytes };
const CLOSED = 'the client closed';

/** The inside of a `Client`: its router, its participant, and whatever dials for it. */
export class Session implements DialContext {
  readonly router: Router;
  readonly secret: string;
  readonly open: OpenConnection;
  readonly log: Log;
  readonly client: Client;
  readonly inspector: Inspector;
  /** Set once `connect` can no longer reject. From then on, a kernel that refuses us is a warning. */
  joined = false;
  readonly #participant: ClientParticipant;
  readonly #sources: LinkSource[] = [];
  readonly #listeners = new Set<(status: ClientStatus) => void>();
  #closing: Promise<void> | undefined;

  constructor(role: 'client' | 'gateway-client', options: SessionOptions) {
    this.secret = options.secret;
    this.open = options.open;
    this.log = options.log ?? consoleLog();
    this.router = new Router({ id: bytesToHex(randomBytes(16)), appName: 'client', role }, this.log, LIMITS);
    const participant = new ClientParticipant(this.router, this.log);
    this.#participant = participant;
    this.inspector = participant.inspector;
    this.client = {
      query: (text) => participant.query(text),
      select: (type, bus, where) => participant.select(type, bus, where),
      onStatus: (listener) => this.#onStatus(listener),
      close: () => (this.#closing ??= this.#close()),
    };
  }

  /** Closes `source` when the client closes. */
  own<Source extends LinkSource>(source: Source): Source {
    this.#sources.push(source);
    return source;
  }

  linked(link: Link): void {
    this.#tell();
    void link.closed.then((reason) => this.#tell(reason));
  }

  failed(error: SenError): void {
    this.log[this.joined && isMismatch(error) ? 'warn' : 'debug'](error.message);
    this.#tell(error.message);
  }

  #status(reason?: string): ClientStatus {
    const kernels = [...this.router.links].map((link) => link.peer.appName);
    return { connected: kernels.length > 0, kernels, ...(reason === undefined ? {} : { reason }) };
  }

  #tell(reason?: string): void {
    for (const listener of [...this.#listeners]) if (this.#listeners.has(listener)) listener(this.#status(reason));
  }

  #onStatus(listener: (status: ClientStatus) => unknown): Cancel {
    const guarded = (status: ClientStatus): void => {
      new Promise((resolve) => resolve(listener(status))).catch((error: unknown) => {
        this.log.error(`a listener of onStatus failed: ${messageOf(error)}`);
      });
    };
    this.#listeners.add(guarded);
    guarded(this.#status());
    return () => void this.#listeners.delete(guarded);
  }

  async #close(): Promise<void> {
    this.#listeners.clear();
    this.#participant.close();
    this.router.close(CLOSED);
    await Promise.all(this.#sources.map((source) => source.close(CLOSED)));
  }
}

/** Starts a session whose one link goes to the kernel at `url`. It rejects if the first attempt fails. */
export async function joinGateway(url: string, options: SessionOptions): Promise<Session> {
  const target = { url: kernelUrl(url) };
  const session = new Session('gateway-client', options);
  const error = await session.own(new Dialer(target, session)).first;
  session.joined = !error;
  if (!error) return session;
  await session.client.close();
  throw error;
}

function consoleLog(): Log {
  const quiet = (): void => undefined;
  const error = (message: string): void => console.error(`sen-ts: ${message}`);
  const warn = (message: string): void => console.warn(`sen-ts: ${message}`);
  return { trace: quiet, debug: quiet, info: quiet, warn, error, critical: error };
}
