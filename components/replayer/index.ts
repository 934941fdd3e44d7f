import { ReplayerBase, type Configuration } from '../../gen/sen.components.replayer.js';
import { openArchive } from '../../runtime/archive/archive.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { locate } from '../../runtime/node/config-path.js';
import type { Api, Bus } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { ReplayObject } from './replay-object.js';

/** Puts the objects of archives back on their buses. */
export default class Replayer extends Component<Configuration> {
  override init(api: Api<Configuration>): void {
    const bus = api.bus(api.config.bus || 'local.replay');
    const replayer = new ReplayerObject(api, bus);
    bus.add(replayer);
    if (api.config.autoOpen) replayer.openImpl('replay', api.config.autoOpen);
  }
}

class ReplayerObject extends ReplayerBase {
  readonly #api: Api<Configuration>;
  readonly #bus: Bus;
  readonly #replays = new Map<string, ReplayObject>();

  constructor(api: Api<Configuration>, bus: Bus) {
    super('replayer', { autoPlay: api.config.autoPlay });
    this.#api = api;
    this.#bus = bus;
  }

  override openImpl(name: string, path: string): void {
    const api = this.#api;
    const archive = openArchive(locate(path, internalsOf(api).configDir), {
      onDamage: ({ message }) => api.log.warn(message),
    });
    try {
      const replay = new ReplayObject(api, name, archive, this.autoPlay);
      this.#bus.add(replay);
      this.#replays.set(name, replay);
    } catch (error) {
      archive.close();
      throw error;
    }
  }

  protected override closeImpl(name: string): void {
    const replay = this.#replays.get(name);
    if (!replay) {
      throw new SenError('not-found', `no replay is called ${name}.${didYouMean(name, [...this.#replays.keys()])}`);
    }
    this.#replays.delete(name);
    this.#bus.remove(replay);
  }

  protected override closeAllImpl(): void {
    for (const name of this.#replays.keys()) this.closeImpl(name);
  }
}
