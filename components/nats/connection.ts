import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  AuthorizationError,
  UserAuthenticationExpiredError,
  type NatsConnection,
  type Subscription,
} from '@nats-io/transport-node';
import { backOffMs } from '../../runtime/client/dialer.js';
import type { Cancel, Log } from '../../runtime/object/api.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import type { Broker } from './post.js';
import type { Server } from './settings.js';
import { connect } from './transport.js';

const CONNECT_TIMEOUT_MS = 5000;
/** The client gives up a server that has left two pings unanswered. */
const PING_INTERVAL_MS = 2000;
const FLUSH_TIMEOUT_MS = 1000;
const SMALLEST_MAX_PAYLOAD = 1024;
const TLS_TRIES = 8;

interface Interest {
  readonly subject: string;
  readonly receive: (payload: Uint8Array) => void;
  subscription?: Subscription;
}

/**
 * Stays connected to one of the servers, and drops what is published in between. The client's own reconnection is off,
 * as it does not tell why an attempt has failed, and has one set of credentials and one TLS name for all servers.
 */
export class Connection implements Broker {
  maxPayload = 1024 * 1024;
  readonly #servers: readonly Server[];
  readonly #name: string;
  readonly #log: Log;
  readonly #interests = new Set<Interest>();
  readonly #abort = new AbortController();
  /** What has been logged since the last connection began, so that retries do not fill the log. */
  readonly #warned = new Set<string>();
  #client: NatsConnection | undefined;

  /** `name` is what the servers' monitoring shows. */
  constructor(servers: readonly Server[], name: string, log: Log) {
    this.#servers = servers;
    this.#name = name;
    this.#log = log;
  }

  /** Resolves once it is connected or has tried every server, with the refusal if one has refused it. It keeps trying. */
  start(connected: () => void): Promise<SenError | undefined> {
    return new Promise((settle) => void this.#run(connected, settle));
  }

  publish(subject: string, payload: Uint8Array): void {
    if (this.#client?.isClosed() === false) this.#client.publish(subject, payload);
  }

  subscribe(subject: string, receive: Interest['receive']): Cancel {
    const interest: Interest = { subject, receive };
    this.#interests.add(interest);
    this.#register(interest);
    return () => {
      this.#interests.delete(interest);
      interest.subscription?.unsubscribe();
    };
  }

  async close(): Promise<void> {
    this.#abort.abort();
    const client = this.#client;
    await Promise.race([client?.flush().catch(() => {}), sleep(FLUSH_TIMEOUT_MS, undefined, { ref: false })]);
    await client?.close();
  }

  get #isClosed(): boolean {
    return this.#abort.signal.aborted;
  }

  async #run(connected: () => void, settle: (refusal?: SenError) => void): Promise<void> {
    const { signal } = this.#abort;
    const first = randomInt(this.#servers.length); // Spreads the kernels over the cluster.
    const servers = [...this.#servers.slice(first), ...this.#servers.slice(0, first)];
    for (let rounds = 0; !signal.aborted; rounds++) {
      let refusal: SenError | undefined;
      for (const server of servers) {
        if (this.#isClosed) break;
        const client = await this.#connect(server);
        if (client instanceof SenError) {
          if (client.code !== 'unreachable') refusal = client;
          this.#warn(client.message);
          continue;
        }
        if (this.#isClosed) await client.close();
        settle();
        if (!this.#isClosed) await this.#use(client, server, connected);
        rounds = 0;
      }
      settle(refusal);
      await sleep(backOffMs(rounds), undefined, { signal }).catch(() => {});
    }
  }

  async #connect({ name, options }: Server, triesLeft = TLS_TRIES): Promise<NatsConnection | SenError> {
    try {
      const client = await connect({
        ...options,
        name: this.#name,
        reconnect: false,
        ignoreClusterUpdates: true,
        noEcho: true,
        timeout: CONNECT_TIMEOUT_MS,
        pingInterval: PING_INTERVAL_MS,
      });
      if ((client.info?.max_payload ?? 0) >= SMALLEST_MAX_PAYLOAD) return client;
      await client.close();
      return new SenError('limit-exceeded', `the max_payload of ${name} must be at least ${SMALLEST_MAX_PAYLOAD}`);
    } catch (error) {
      const cause = messageOf(error);
      // A server that refuses our certificate hangs up, and the reset may overtake the alert that says why.
      if (options.tls && /ECONNRESET|EPIPE/.test(cause) && triesLeft > 1)
        return this.#connect({ name, options }, triesLeft - 1);
      const isRefusal =
        error instanceof AuthorizationError ||
        error instanceof UserAuthenticationExpiredError ||
        /certificate|'tls'/.test(cause);
      return new SenError(isRefusal ? 'unauthorized' : 'unreachable', `cannot connect to ${name}: ${cause}`);
    }
  }

  async #use(client: NatsConnection, { name }: Server, connected: () => void): Promise<void> {
    this.#client = client;
    this.maxPayload = client.info?.max_payload ?? this.maxPayload;
    this.#warned.clear();
    this.#log.info(`connected to ${name}`);
    void this.#reportErrors(client, name);
    for (const interest of this.#interests) this.#register(interest);
    connected();
    const error = await client.closed();
    this.#client = undefined;
    if (!this.#isClosed) this.#log.warn(`lost the connection to ${name}${error ? `: ${error.message}` : ''}`);
  }

  async #reportErrors(client: NatsConnection, name: string): Promise<void> {
    for await (const status of client.status()) {
      if (status.type === 'error') this.#warn(`${name} reports: ${status.error.message}`);
    }
  }

  #register(interest: Interest): void {
    if (this.#client?.isClosed() !== false) return;
    interest.subscription = this.#client.subscribe(interest.subject, {
      callback(error, received) {
        if (!error) interest.receive(received.data);
      },
    });
  }

  #warn(text: string): void {
    if (this.#isClosed || this.#warned.has(text) || this.#warned.size >= 100) return;
    this.#warned.add(text);
    this.#log.warn(text);
  }
}
