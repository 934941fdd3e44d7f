import type { Api } from '../object/api.js';

/** The base of a component plugin. `Config` is the TypeScript type of its configuration struct. */
export abstract class Component<Config = Readonly<Record<string, unknown>>> {
  /** Called once, when the component's group starts. An error here stops the kernel. */
  init?(api: Api<Config>): void | Promise<void>;
  /** Called in every cycle, before the updates of the component's objects. */
  update?(api: Api<Config>): void;
  /** Called once, when the kernel stops, while the component's objects are still there. */
  stop?(api: Api<Config>): void | Promise<void>;
}
