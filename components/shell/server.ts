import type { Configuration } from '../../gen/sen.components.shell.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { isLoopback } from '../../runtime/node/addresses.js';
import { LinkServer } from '../../runtime/node/link-server.js';
import { findSecret } from '../../runtime/node/secret.js';
import type { Api } from '../../runtime/object/api.js';
import { LinkReport } from '../ether/link-report.js';

/** Lets `sen rshell` in. That is a client, so each user's shell runs on their own machine. */
export async function serveShells(api: Api<Configuration>): Promise<LinkServer> {
  const { config, log } = api;
  const report = new LinkReport(log);
  const address = config.serverAddress || '127.0.0.1';
  const server = new LinkServer({
    router: internalsOf(api).router,
    secret: findSecret(),
    address,
    port: config.serverPort,
    allowedOrigins: [],
    linked: (link) => report.linked(link),
    refused: (from, error) => report.refused(from, error),
  });
  const { url } = await server.listen();
  log.info(`for a shell, run: sen rshell ${url.replace('ws://', '')}`);
  if (!isLoopback(address)) log.warn(`the shell is open to other machines on ${address}, unencrypted`);
  return server;
}
