import type { KernelParams } from '../../gen/sen.kernel.js';
import type { LocalObject } from '../object/local-object.js';
import type { Type } from '../types/descriptors.js';
import type { Component } from './component.js';

/** Creates objects of one class, from checked TypeScript values. */
export type ObjectConstructor = new (name: string, values: Readonly<Record<string, unknown>>) => LocalObject;

/** An object that its component creates when it starts. */
export interface ObjectPlan {
  readonly name: string;
  readonly create: ObjectConstructor;
  readonly values: Readonly<Record<string, unknown>>;
  readonly bus?: string;
}

/** A `load` or `build` entry, checked and with its code loaded. */
export interface ComponentPlan {
  readonly name: string;
  readonly group: number;
  readonly freqHz: number;
  readonly wakeOnInput: boolean;
  /** Keeps it on the wall clock in a virtual-time or scaled kernel. */
  readonly realTime: boolean;
  readonly config: unknown;
  readonly plugin?: new () => Component<never>;
  readonly objects: readonly ObjectPlan[];
  /** What `api.make` can create, by every name that it has. */
  readonly classes: ReadonlyMap<string, ObjectConstructor>;
}

/** All that a kernel needs to run. The host makes it from a configuration. */
export interface KernelPlan {
  readonly params: KernelParams;
  readonly components: readonly ComponentPlan[];
  /** The types of all loaded packages. */
  readonly types: readonly Type[];
  /** Where a relative path is tried after the working directory. */
  readonly configDir: string;
  /** Stops cleanly after this many nanoseconds of the kernel's time. */
  readonly runFor?: bigint;
}
