import type { ClassType, Type } from '../types/descriptors.js';
import type { LocalObject } from './local-object.js';

/** Cancels what returned it. Calling it again does nothing. */
export type Cancel = () => void;

/** Nanoseconds, or text with a unit such as `'500 ms'`. */
export type DurationInput = bigint | string;

/** The optional last argument of a call. */
export interface CallOptions {
  /** How long to wait for the answer, on the caller's clock. By default there is no limit. */
  readonly timeout?: DurationInput;
}

/** What every object has, whether it is your own or a proxy. */
export interface SenObject {
  readonly name: string;
  /** `component.session.bus.name`, where the component is the one that looks at the object. */
  readonly localName: string;
  /** A u32 that all readers see alike, in every run. */
  readonly id: number;
  /** The qualified name of its STL class. */
  readonly className: string;
  /** When its owner last committed a change or an event of it, in nanoseconds since 1970. */
  readonly lastCommitTime: bigint;
}

/** A proxy whose class the program does not know. It has the same members as a typed one. */
export type UntypedObject = SenObject & Readonly<Record<string, unknown>>;

/** A generated class, whose proxies have the type `T`. */
export interface ClassDescriptor<T extends SenObject = SenObject> {
  readonly name: string;
  readonly type: ClassType;
  /** Never set: it only carries `T`. */
  readonly $proxy?: T;
}

/** The objects that a query selects, kept up to date. */
export interface ObjectList<T extends SenObject = UntypedObject> extends Iterable<T> {
  readonly length: number;
  at(index: number): T | undefined;
  get(name: string): T | undefined;
  /** Calls `listener` for each object that is there already, and for each that comes. */
  onAdded(listener: (object: T) => unknown): Cancel;
  onRemoved(listener: (object: T) => unknown): Cancel;
  /** Ends the query, and cancels the listeners of this list and of its proxies. */
  close(): void;
}

/** A bus that a component publishes on. */
export interface Bus {
  /** `session.bus`. */
  readonly name: string;
  /** Publishes an object with the next commit. Its name must be free on this bus. */
  add(object: LocalObject): void;
  /** Withdraws an object with the next commit. One that is not on this bus is ignored. */
  remove(object: LocalObject): void;
}

/** Writes to the kernel's log. */
export interface Log {
  trace(message: string): void;
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
  critical(message: string): void;
}

/** The types that a process knows, from its packages and from its peers. */
export interface TypeCatalog {
  /** The type of that qualified or built-in name. */
  get(name: string): Type | undefined;
  /** The names of all declared types, sorted. */
  names(): string[];
}

/** What a component or an object can ask of its kernel. */
export interface Api<Config = Readonly<Record<string, unknown>>> {
  /** The time of this cycle, in nanoseconds since 1970. */
  readonly time: bigint;
  /** The nanoseconds since the previous cycle. */
  readonly delta: bigint;
  readonly deltaSeconds: number;
  readonly appName: string;
  /** The component's own settings. */
  readonly config: Config;
  readonly log: Log;
  readonly types: TypeCatalog;
  /** The objects of a class on `session.bus`, optionally only those for which `where` holds. */
  select<T extends SenObject>(type: ClassDescriptor<T>, bus: string, where?: string): ObjectList<T>;
  /** The objects that a `SELECT` finds. */
  query<T extends SenObject = UntypedObject>(text: string): ObjectList<T>;
  bus(name: string): Bus;
  /** Creates an object of a class from the component's `imports`. `values` may be in the JSON form. */
  make(className: string, name: string, values?: Readonly<Record<string, unknown>>): LocalObject;
  requestKernelStop(code?: number): void;
}

/** The `api` of a script of the js component. It waits on the component's clock. */
export interface ScriptApi<Config = Readonly<Record<string, unknown>>> extends Api<Config> {
  /** Tests `condition` now and in every cycle. Resolves with true once it holds, or with false after `timeout`. */
  waitUntil(condition: () => unknown, timeout?: DurationInput): Promise<boolean>;
  /** Resolves in the first later cycle by which that much time has passed. */
  sleep(duration: DurationInput): Promise<void>;
}
