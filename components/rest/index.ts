import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { Configuration } from '../../gen/sen.components.rest.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { isLoopback, ownHttpUrl } from '../../runtime/node/addresses.js';
import { requireIdentity } from '../../runtime/node/certificates.js';
import { listen } from '../../runtime/node/listen.js';
import { requestGuard } from '../../runtime/node/request-guard.js';
import { findSecret } from '../../runtime/node/secret.js';
import type { Api } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { Clients } from './clients.js';
import { requestListener } from './server.js';

const MOST_CONNECTIONS = 1024;
const REQUEST_TIMEOUT_MS = 60_000;

/** Serves the buses over HTTP, with the routes of Sen's REST API. */
export default class Rest extends Component<Configuration> {
  #server: Server | undefined;
  #clients: Clients | undefined;

  override async init(api: Api<Configuration>): Promise<void> {
    const { config, log } = api;
    const { inspector, configDir } = internalsOf(api);
    const address = config.address || '127.0.0.1';
    if (config.idleTimeout <= 0n) throw new SenError('invalid-value', 'idleTimeout: expected a time above 0');
    const identity = config.tls ? requireIdentity(config.tls, configDir) : undefined;
    const secret = config.token || !isLoopback(address) ? findSecret(config.token) : undefined;
    const clients = (this.#clients = new Clients(api, secret));
    const guard = requestGuard(address, config.allowedOrigins, identity !== undefined);
    const answer = requestListener({ clients, inspector, guard, log });
    const options = { requestTimeout: REQUEST_TIMEOUT_MS, keepAlive: true, keepAliveInitialDelay: 30_000 };
    const server = identity ? createTlsServer({ ...options, ...identity }, answer) : createServer(options, answer);
    server.maxConnections = MOST_CONNECTIONS;
    const { port } = await listen(server, address, config.port);
    this.#server = server.on('error', (error) => log.warn(error.message));
    const url = ownHttpUrl(address, port, identity !== undefined);
    log.info(`serving ${url}/api${secret === undefined ? ', where every user of this machine can sign in' : ''}`);
    if (!identity && !isLoopback(address)) log.warn(`it is open to other machines on ${address}, unencrypted`);
  }

  override update(api: Api<Configuration>): void {
    this.#clients?.dropIdle(Number(api.config.idleTimeout) / 1e6);
  }

  override async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.#server?.close(resolve));
    this.#clients?.close();
    // The ends of the streams have then been written.
    setImmediate(() => this.#server?.closeAllConnections());
    await closed;
  }
}
