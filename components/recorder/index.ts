import type { Configuration } from '../../gen/sen.components.recorder.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { checkRecordings } from './check-settings.js';
import { RecorderObject } from './recorder-object.js';

/** Writes what queries find to archives. */
export default class Recorder extends Component<Configuration> {
  #objects: RecorderObject[] = [];
  #onExit = (): void => {};

  override init(api: Api<Configuration>): void | Promise<void> {
    const { recordings } = api.config;
    checkRecordings(recordings, api.types);
    const bus = api.bus(api.config.bus || 'local.recorder');
    this.#objects = recordings.map((settings) => new RecorderObject(api, settings));
    for (const object of this.#objects) bus.add(object);
    // The cycles before a `process.exit` are those that explain it.
    this.#onExit = () => {
      internalsOf(api).drainRest();
      for (const object of this.#objects) object.rescue();
    };
    process.on('exit', this.#onExit);
    try {
      for (const object of this.#objects) if (object.settings.autoStart) object.startImpl();
    } catch (error) {
      // A component whose start fails is not stopped.
      return this.#close().then(() => Promise.reject(error as Error));
    }
  }

  override stop(api: Api<Configuration>): Promise<void> {
    internalsOf(api).drainRest();
    return this.#close();
  }

  async #close(): Promise<void> {
    process.off('exit', this.#onExit);
    await Promise.all(this.#objects.map((object) => object.close()));
  }
}
