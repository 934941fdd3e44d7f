import type { KernelParams, QueueConfig } from '../../gen/sen.kernel.js';

/** An entry of `objects`. */
export interface ObjectConfig {
  readonly name: string;
  readonly className: string;
  readonly bus?: string;
  /** The TypeScript values of the properties that were given. */
  readonly values: Readonly<Record<string, unknown>>;
}

/** An entry of `load` or `build`. */
export interface ComponentConfig {
  readonly section: 'load' | 'build';
  readonly name: string;
  /** What it is called while it runs. That differs from `name` for a second script: `py2`. */
  readonly label: string;
  readonly imports: readonly string[];
  readonly group: number;
  readonly freqHz: number;
  readonly wakeOnInput: boolean;
  readonly realTime: boolean;
  readonly thread: boolean;
  readonly inQueue: QueueConfig;
  readonly outQueue: QueueConfig;
  /** What becomes `api.config`. */
  readonly settings: unknown;
  readonly objects: readonly ObjectConfig[];
}

/** A configuration without a mistake, with its defaults. It holds no code or types, so it can go to another thread. */
export interface CheckedConfig {
  readonly params: KernelParams;
  readonly components: readonly ComponentConfig[];
  readonly configDir: string;
}
