import type { Configuration } from '../../gen/sen.components.ether.js';
import type { OpenConnection } from '../../runtime/client/connection.js';
import { Dialer, firstErrors, type DialContext } from '../../runtime/client/dialer.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { isLoopback } from '../../runtime/node/addresses.js';
import { Discovery } from '../../runtime/node/discovery.js';
import { discoveryPort, KernelDirectory } from '../../runtime/node/kernel-directory.js';
import { LinkServer, type LinkServerOptions } from '../../runtime/node/link-server.js';
import { openNodeSocket } from '../../runtime/node/node-socket.js';
import { findSecret } from '../../runtime/node/secret.js';
import type { Api, Log } from '../../runtime/object/api.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import type { Announcement } from './announcement.js';
import { DiscoveryHub, type DiscoveryHubOptions } from './discovery-hub.js';
import { HubMember } from './hub-member.js';
import { LinkReport } from './link-report.js';
import { Multicast } from './multicast.js';
import { Roster } from './roster.js';
import { readSettings, type DiscoverySettings, type Settings } from './settings.js';

/** How long the start waits for the kernels that are already there, so that later components find them linked. */
const FIRST_LINKS_MS = 1000;
const STOPPED = 'the kernel has stopped';

interface Part {
  close(reason: string): Promise<void>;
}

/** What the ways of finding kernels share. */
interface Means {
  readonly api: Api<Configuration>;
  readonly settings: Settings;
  readonly secret: string;
  readonly open: OpenConnection;
  readonly report: LinkReport;
}

/** Links this kernel to the others on this machine, to its `peers` and to those that it discovers, and lets clients in. */
export default class Ether extends Component<Configuration> {
  readonly #parts: Part[] = [];
  #stopped = false;

  override async init(api: Api<Configuration>): Promise<void> {
    try {
      await this.#start(api);
    } catch (error) {
      await this.#closeParts();
      throw error;
    }
    // A stop during the start has missed the parts that came after it.
    if (this.#stopped) await this.#closeParts();
  }

  override async stop(): Promise<void> {
    this.#stopped = true;
    await this.#closeParts();
  }

  async #start(api: Api<Configuration>): Promise<void> {
    const { config, log } = api;
    const { router, running, configDir } = internalsOf(api);
    const settings = await readSettings(config, configDir, log);
    const { address, identity, ca } = settings;
    const secret = findSecret(config.token);
    const directory = new KernelDirectory();
    const report = new LinkReport(log);
    const linked: DialContext['linked'] = (link) => report.linked(link);
    const refused: LinkServerOptions['refused'] = (from, error) => report.refused(from, error);

    const serving = { router, secret, linked, refused, address, allowedOrigins: config.allowedOrigins };
    const bound = await this.#listen(new LinkServer({ ...serving, port: config.port, identity }));
    log.info(`listening on ${bound.url}${isLoopback(address) ? '' : `, and open to other machines on ${address}`}`);
    // A certificate seldom names 127.0.0.1, and the tools of this machine should need no `ca`.
    const near = identity ? await this.#listen(new LinkServer({ ...serving, address: '127.0.0.1', port: 0 })) : bound;
    if (config.runDiscoveryHub !== null) {
      await this.#runHub({ address, port: config.runDiscoveryHub, identity, secret, refused }, log);
    }

    const open: OpenConnection = (url, signal) => openNodeSocket(url, signal, { ca });
    const toPeer: DialContext = { router, secret, open, linked, failed: (error) => report.peerFailed(error) };
    const toNeighbour: DialContext = { ...toPeer, failed: (error) => report.neighbourFailed(error) };
    const dialers = settings.peers.map((url) => this.#own(new Dialer({ url }, toPeer)));
    const neighbours = this.#own(new Discovery(directory, toNeighbour, log));
    // Whoever finds this kernel must find its objects too, and not take half a start for an empty bus.
    void running.then(() => neighbours.advertise(near.url));

    await Promise.all([
      firstErrors([...dialers, ...neighbours.dialers], FIRST_LINKS_MS),
      settings.discovery && this.#discover(settings.discovery, bound.port, { api, settings, secret, open, report }),
    ]);
  }

  async #runHub(options: DiscoveryHubOptions, log: Log): Promise<void> {
    try {
      const { address, port } = await this.#listen(new DiscoveryHub(options));
      const reach = isLoopback(address) ? '. Other machines cannot reach it: set "address" to let them' : '';
      log.info(`the discovery hub is on ${address}, port ${port}${reach}`);
    } catch (cause) {
      throw new SenError('start-failed', `runDiscoveryHub: ${messageOf(cause)}`, { cause });
    }
  }

  async #discover(how: DiscoverySettings, port: number, { api, settings, secret, open, report }: Means): Promise<void> {
    const { router, running } = internalsOf(api);
    const { log } = api;
    const { address, identity, ca, secure } = settings;
    const { lifeMs } = how;
    const system = discoveryPort();
    const roster = this.#own(new Roster({ router, secret, system, ca, secure, lifeMs, report, log }));
    const heard = (kernel: Announcement): void => roster.heard(kernel);
    const finder = this.#own(
      how.kind === 'hub'
        ? new HubMember({ ...how, secret, open, log, heard })
        : new Multicast({ ...how, secret, report, heard }),
    );
    const host = (how.kind === 'hub' ? how.host : undefined) ?? address;
    const own = { id: router.self.id, system, host, port, fingerprint: identity?.fingerprint, lifeMs };
    void running.then(() => finder.announce(own));
    await firstErrors([{ first: finder.first.then(() => undefined) }], FIRST_LINKS_MS);
    await firstErrors(roster.dialers, FIRST_LINKS_MS);
  }

  async #listen<Bound>(server: Part & { listen(): Promise<Bound> }): Promise<Bound> {
    const bound = await server.listen();
    this.#own(server);
    return bound;
  }

  #own<Owned extends Part>(part: Owned): Owned {
    this.#parts.push(part);
    return part;
  }

  async #closeParts(): Promise<void> {
    const parts = this.#parts.splice(0).reverse();
    await Promise.all(parts.map((part) => part.close(STOPPED)));
  }
}
