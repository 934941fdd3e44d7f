import { TerrainClientBase, TerrainServer } from '../../gen/terrain_server.js';
import type { Api, ObjectList } from '../../runtime/index.js';
import { messageOf } from '../../runtime/types/errors.js';

/** Asks each terrain server for a height as soon as it has answered the last request, and prints a line of JSON for each. */
export class TerrainClientImpl extends TerrainClientBase {
  #servers: ObjectList<TerrainServer> | undefined;
  readonly #asked = new WeakSet<TerrainServer>();
  readonly #lastProblems = new WeakMap<TerrainServer, string>();

  override registered(api: Api): void {
    this.#servers = api.select(TerrainServer, this.serverBus);
  }

  override update(api: Api): void {
    for (const server of this.#servers ?? []) if (!this.#asked.has(server)) void this.#ask(server, api);
  }

  async #ask(server: TerrainServer, api: Api): Promise<void> {
    this.#asked.add(server);
    try {
      console.log(JSON.stringify({ server: server.name, ...(await server.requestHatHot(this.ref, false)) }));
      this.#lastProblems.delete(server);
    } catch (error) {
      const problem = messageOf(error);
      if (problem !== this.#lastProblems.get(server)) api.log.warn(`${server.name} gives no height: ${problem}`);
      this.#lastProblems.set(server, problem);
    } finally {
      this.#asked.delete(server);
    }
  }
}
