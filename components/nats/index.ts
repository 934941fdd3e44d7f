import { setTimeout as sleep } from 'node:timers/promises';
import type { Configuration } from '../../gen/sen.components.nats.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { findSecret } from '../../runtime/node/secret.js';
import type { Api } from '../../runtime/object/api.js';
import { Connection } from './connection.js';
import { Linker } from './linker.js';
import { Post } from './post.js';
import { serversOf, subjectOf } from './settings.js';
import { Switchboard } from './switchboard.js';

/** Nobody knows how many kernels there are, so the start gives them this long to answer. */
const ANSWERS_MS = 100;
/** How long the start then waits for their links, so that later components find them linked. */
const FIRST_LINKS_MS = 1000;

/** Links this kernel to all others that use the same subject of a NATS cluster. */
export default class Nats extends Component<Configuration> {
  #connection: Connection | undefined;
  #switchboard: Switchboard | undefined;

  override async init(api: Api<Configuration>): Promise<void> {
    const { config, log } = api;
    const { router, configDir } = internalsOf(api);
    const connection = new Connection(serversOf(config, configDir), api.appName, log);
    const linker = new Linker(router, findSecret(config.token), log);
    const switchboard = new Switchboard(new Post(connection, subjectOf(config), router.self.id), linker);
    this.#connection = connection;
    this.#switchboard = switchboard;

    const refusal = await connection.start(() => switchboard.connected());
    if (refusal) {
      await this.stop();
      throw refusal;
    }
    await sleep(ANSWERS_MS);
    await Promise.race([linker.settled(), sleep(FIRST_LINKS_MS, undefined, { ref: false })]);
  }

  override async stop(): Promise<void> {
    this.#switchboard?.close('the kernel has stopped');
    await this.#connection?.close();
  }
}
