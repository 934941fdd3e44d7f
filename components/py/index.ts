import { Component, type Api } from '../../runtime/index.js';
import { ScriptHost, type Settings } from './script-host.js';

/** The `py` component: a module or an engine that runs in a CPython child process. */
export default class PyComponent extends Component<Settings> {
  #host: ScriptHost | undefined;

  override init(api: Api<Settings>): Promise<void> {
    this.#host = new ScriptHost(api);
    return this.#host.started;
  }

  override async stop(): Promise<void> {
    await this.#host?.stop();
  }
}
