import type { Component } from '../runtime/kernel/component.js';
import type { TypeModule } from '../runtime/object/type-module.js';
import type { StructType } from '../runtime/types/descriptors.js';

/** A component that `load` finds by its name alone. Its code is imported only when a configuration asks for it. */
export interface BuiltinComponent {
  readonly code: () => Promise<{ default: new () => Component<never> }>;
  /** Its generated STL package, which has the struct `sen.components.<name>.Configuration`, or `Config`. */
  readonly types: () => Promise<{ $types: TypeModule }>;
  readonly freqHz: number;
  /** Whether it stays on the wall clock in a virtual-time or scaled kernel. */
  readonly realTime: boolean;
  readonly wakeOnInput: boolean;
  /** Set if it needs the process's terminal or links. */
  readonly mainThreadOnly?: boolean;
  /**
   * Set if it runs a user's script. Then `virtualTime: true` overrides `realTime`, and `api.config` is the whole entry
   * as it was written: the keys of its struct are checked but get no defaults, and any other key is the script's.
   */
  readonly runsScript?: boolean;
  /** Set if it may be loaded several times. */
  readonly mayRepeat?: boolean;
  /** The defaults that differ for an entry with a certain key. */
  readonly withKey?: { readonly key: string; readonly freqHz: number; readonly realTime: boolean };
}

/** The built-in components, by name. */
export const BUILTIN_COMPONENTS: ReadonlyMap<string, BuiltinComponent> = new Map(
  Object.entries<BuiltinComponent>({
    ether: {
      code: () => import('../components/ether/index.js'),
      types: () => import('../gen/sen.components.ether.js'),
      freqHz: 1,
      realTime: true,
      wakeOnInput: false,
      mainThreadOnly: true,
    },
    explorer: {
      code: () => import('../components/explorer/index.js'),
      types: () => import('../gen/sen.components.explorer.js'),
      freqHz: 1,
      realTime: true,
      wakeOnInput: false,
      mainThreadOnly: true,
    },
    influx: {
      code: () => import('../components/influx/index.js'),
      types: () => import('../gen/sen.components.influx.js'),
      freqHz: 60,
      realTime: false,
      wakeOnInput: false,
    },
    js: {
      code: () => import('../components/js/index.js'),
      types: () => import('../gen/sen.components.js.js'),
      freqHz: 30,
      realTime: true,
      wakeOnInput: false,
      runsScript: true,
      mayRepeat: true,
    },
    logmaster: {
      code: () => import('../components/logmaster/index.js'),
      types: () => import('../gen/sen.components.logmaster.js'),
      freqHz: 2,
      realTime: true,
      wakeOnInput: true,
      mainThreadOnly: true,
    },
    mujoco: {
      code: () => import('../components/mujoco/index.js'),
      types: () => import('../gen/sen.components.mujoco.js'),
      freqHz: 100,
      realTime: false,
      wakeOnInput: false,
      mayRepeat: true,
    },
    nats: {
      code: () => import('../components/nats/index.js'),
      types: () => import('../gen/sen.components.nats.js'),
      freqHz: 1,
      realTime: true,
      wakeOnInput: false,
      mainThreadOnly: true,
    },
    py: {
      code: () => import('../components/py/index.js'),
      types: () => import('../gen/sen.components.py.js'),
      freqHz: 1,
      realTime: true,
      wakeOnInput: true,
      runsScript: true,
      mayRepeat: true,
      withKey: { key: 'engine', freqHz: 100, realTime: false },
    },
    recorder: {
      code: () => import('../components/recorder/index.js'),
      types: () => import('../gen/sen.components.recorder.js'),
      freqHz: 60,
      realTime: false,
      wakeOnInput: false,
    },
    replayer: {
      code: () => import('../components/replayer/index.js'),
      types: () => import('../gen/sen.components.replayer.js'),
      freqHz: 100,
      realTime: false,
      wakeOnInput: true,
    },
    rest: {
      code: () => import('../components/rest/index.js'),
      types: () => import('../gen/sen.components.rest.js'),
      freqHz: 10,
      realTime: true,
      wakeOnInput: true,
    },
    shell: {
      code: () => import('../components/shell/index.js'),
      types: () => import('../gen/sen.components.shell.js'),
      freqHz: 30,
      realTime: true,
      wakeOnInput: true,
      mainThreadOnly: true,
    },
    wires: {
      code: () => import('../components/wires/index.js'),
      types: () => import('../gen/sen.components.wires.js'),
      freqHz: 100,
      realTime: false,
      wakeOnInput: true,
    },
  }),
);

/** The struct of a built-in component's settings. */
export function settingsOf(types: TypeModule): StructType {
  return types.all().find(({ name }) => /\.Config(uration)?$/.test(name)) as StructType;
}
