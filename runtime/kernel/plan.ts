import type { KernelParams } from '../../gen/sen.kernel.js';
import type { QueueLimits } from '../bus/queue-limit.js';
import type { LocalObject } from '../object/local-object.js';
import type { Router } from '../protocol/router.js';
import type { PeerInfo } from '../protocol/transport.js';
import type { Type } from '../types/descriptors.js';
import type { Component } from './component.js';
import type { Crash, CrashReporter } from './crash.js';
import type { Measures } from './figures.js';
import type { Logging, ParentLog } from './logging.js';
import type { TraceFile } from './trace.js';

/** Creates objects of one class, from checked TypeScript values. */
export type ObjectConstructor = new (name: string, values: Readonly<Record<string, unknown>>) => LocalObject;

/** An object that its component creates when it starts. */
export interface ObjectPlan {
  readonly name: string;
  readonly create: ObjectConstructor;
  readonly values: Readonly<Record<string, unknown>>;
  readonly bus?: string;
}

/** Reads users' TypeScript and JavaScript files as their packages are read. Both throw 'invalid-file'. */
export interface ScriptLoader {
  /** Runs a module, also if it has run before, and gives its exports. */
  load(path: string): Readonly<Record<string, unknown>>;
  /** The JavaScript of a file that neither imports nor exports, and undefined for any other. */
  statementsOf(path: string): string | undefined;
}

/** A `load` or `build` entry, checked and with its code loaded. */
export interface ComponentPlan {
  readonly name: string;
  readonly group: number;
  readonly freqHz: number;
  readonly wakeOnInput: boolean;
  /** Keeps it on the wall clock in a virtual-time or scaled kernel. */
  readonly realTime: boolean;
  readonly queues?: QueueLimits;
  readonly config: unknown;
  readonly plugin?: new () => Component<never>;
  readonly objects: readonly ObjectPlan[];
  /** What `api.make` can create, by every name that it has. */
  readonly classes: ReadonlyMap<string, ObjectConstructor>;
  /** Set for a component that runs a script. */
  readonly scripts?: ScriptLoader;
}

/** Who a thread is. It can be posted to the thread. */
export interface ThreadPlace {
  readonly self: PeerInfo;
  readonly kernel: PeerInfo;
  /** The `Date.now()` from which the kernel scales its time. */
  readonly startedAt: number;
  readonly params: KernelParams;
  readonly trace?: TraceFile;
}

/** The kernel, as the holder of one of its threads sees it. */
export interface ThreadHost {
  readonly place: ThreadPlace;
  readonly router: Router;
  readonly logging: Logging;
  /** Resolves when the kernel is asked to stop. */
  readonly stopping: Promise<void>;
  requestStop(code: number): void;
  /** Stops the kernel for a fault in our own code. */
  fail(text: string): void;
  reportCrash(crash: Crash): void;
}

/** A component in a worker thread, as its kernel sees it. */
export interface Thread {
  /** The last that it has posted. */
  readonly measures: Measures;
  readonly hasCrashed: boolean;
  /** Rejects with 'start-failed'. */
  start(): Promise<void>;
  /** Tells it that all components have started. */
  run(): void;
  stop(): Promise<void>;
}

/** An entry with `thread: true`. */
export interface ThreadPlan extends Pick<ComponentPlan, 'name' | 'group' | 'freqHz' | 'realTime'> {
  launch(host: ThreadHost): Thread;
}

/** The kernel, as its thread sees it. */
export interface Parent {
  readonly place: ThreadPlace;
  readonly log: ParentLog;
  /** Resolves when the kernel is asked to stop, which is before the thread's turn to. */
  readonly stopping: Promise<void>;
  requestStop(code: number): void;
  fail(text: string): void;
  /** Resolves when all components of the kernel have started too. */
  started(): Promise<void>;
}

/** All that a kernel needs to run. The host makes it from a configuration. */
export interface KernelPlan {
  readonly params: KernelParams;
  readonly components: readonly (ComponentPlan | ThreadPlan)[];
  /** The types of all loaded packages. */
  readonly types: readonly Type[];
  /** Where a relative path is tried after the working directory. */
  readonly configDir: string;
  /** Stops cleanly after this many nanoseconds of the kernel's time. */
  readonly runFor?: bigint;
  /** Only for a kernel that owns its process, with which the trace ends. */
  readonly trace?: TraceFile;
  readonly crashReporter?: CrashReporter;
  /** Set in a worker thread. */
  readonly parent?: Parent;
}
