import type { Cancel, CallOptions, ObjectList, SenObject, TypeCatalog } from '../object/api.js';
import type { ClassEvent, ClassType, Property } from '../types/descriptors.js';
import type { Tap } from './tap.js';

/** A kernel or a client. `id` is new in every run. */
export interface NodeInfo {
  readonly id: string;
  readonly appName: string;
}

/** A bus, and one kernel that publishes on it. */
export interface ServedBus {
  readonly name: string;
  readonly kernel: NodeInfo;
}

/** An object seen by its STL names, for tools that know no class in advance. Values are TypeScript's, not JSON. */
export interface Reflection {
  readonly object: SenObject;
  readonly type: ClassType;
  readonly bus: string;
  readonly kernel: NodeInfo;
  get(property: string): unknown;
  set(property: string, value: unknown, options?: CallOptions): Promise<void>;
  call(method: string, args: readonly unknown[], options?: CallOptions): Promise<unknown>;
}

/** Hears all that happens in a list, in order, with the time of its commit. */
export interface ListObserver {
  changed?(object: SenObject, properties: readonly Property[], time: bigint): void;
  event?(object: SenObject, event: ClassEvent, args: readonly unknown[], time: bigint): void;
}

/** A list with what tools need beyond the public one. */
export interface InspectedList extends ObjectList<SenObject> {
  /** Resolves once the objects of all publishers known so far have arrived. It never rejects. */
  readonly ready: Promise<void>;
  /** Set if a publisher would not serve the query. */
  readonly refusal: Error | undefined;
  /** Changes are told once for each object and drain, events one by one. */
  observe(observer: ListObserver): Cancel;
}

/** How a tool narrows a query. */
export interface InspectOptions {
  /** Asks only the kernel with this id. That tells apart the `local` sessions of several kernels. */
  readonly kernelId?: string;
  /** Asks this bus, whichever the query's text names. */
  readonly bus?: string;
  /** Sees every commit, for as long as the list is open. */
  readonly tap?: Tap;
}

/** What built-in tools see of the buses beyond the public API. Components and clients both have one. */
export interface Inspector {
  readonly self: NodeInfo;
  readonly types: TypeCatalog;
  buses(): ServedBus[];
  onBusesChanged(listener: () => void): Cancel;
  open(query: string, options?: InspectOptions): InspectedList;
  reflect(object: SenObject): Reflection;
}
