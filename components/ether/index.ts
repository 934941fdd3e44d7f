import type { Configuration } from '../../gen/sen.components.ether.js';
import { kernelUrl } from '../../runtime/client/connection.js';
import { Dialer, firstErrors, type DialContext } from '../../runtime/client/dialer.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { Discovery } from '../../runtime/node/discovery.js';
import { KernelDirectory } from '../../runtime/node/kernel-directory.js';
import { LinkServer } from '../../runtime/node/link-server.js';
import { openNodeSocket } from '../../runtime/node/node-socket.js';
import { isLoopback } from '../../runtime/node/request-guard.js';
import { findSecret } from '../../runtime/node/secret.js';
import type { Api } from '../../runtime/object/api.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { LinkReport } from './link-report.js';
import { unsupportedSettings } from './unsupported-settings.js';

/** How long the start waits for the kernels that are already there, so that later components find them linked. */
const FIRST_LINKS_MS = 1000;
const STOPPED = 'the kernel has stopped';

/** Links this kernel to the others on this machine and to its `peers`, and lets clients in. */
export default class Ether extends Component<Configuration> {
  readonly #parts: { close(reason: string): Promise<void> }[] = [];
  #stopped = false;

  override async init(api: Api<Configuration>): Promise<void> {
    const { config, log } = api;
    const { router, running } = internalsOf(api);
    for (const warning of unsupportedSettings(config)) log.warn(warning);

    const peers = new Set(config.peers.map(peerUrl));
    const secret = findSecret(config.token);
    const directory = new KernelDirectory();
    const report = new LinkReport(log);
    const address = config.address || '127.0.0.1';
    const server = new LinkServer({
      router,
      secret,
      address,
      port: config.port,
      allowedOrigins: config.allowedOrigins,
      linked: (link) => report.linked(link),
      refused: (from, error) => report.refused(from, error),
    });
    const url = await server.listen();
    if (this.#stopped) return server.close(STOPPED);
    log.info(`listening on ${url}${isLoopback(address) ? '' : `, and open to other machines on ${address}`}`);

    const context = (failed: DialContext['failed']): DialContext => {
      return { router, secret, open: openNodeSocket, linked: (link) => report.linked(link), failed };
    };
    const toPeer = context((error) => report.peerFailed(error));
    const toNeighbour = context((error) => report.neighbourFailed(error));
    const dialers = [...peers].map((peer) => new Dialer({ url: peer }, toPeer));
    const discovery = new Discovery(directory, toNeighbour, log);
    this.#parts.push(discovery, ...dialers, server);

    // Whoever finds this kernel must find its objects too, and not take half a start for an empty bus.
    void running.then(() => discovery.advertise(url));
    await firstErrors([...dialers, ...discovery.dialers], FIRST_LINKS_MS);
  }

  override async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all(this.#parts.map((part) => part.close(STOPPED)));
  }
}

function peerUrl(text: string, index: number): string {
  try {
    return kernelUrl(text);
  } catch (error) {
    throw new SenError('invalid-value', `peers[${index}]: ${messageOf(error)}`);
  }
}
