import type { Cancel, ClassDescriptor, ObjectList, SenObject, UntypedObject } from '../object/api.js';

/** The options of `connect`. */
export interface ConnectOptions {
  /** The shared secret. In Node the default is `SEN_TOKEN`, then the user's secret file. */
  readonly token?: string;
  /** In Node, the authorities to trust at a `wss://` URL: a file's path, or PEM text. The default is `SEN_CA`, then Node's own. */
  readonly ca?: string;
}

/** The state of a client's links. */
export interface ClientStatus {
  /** Whether there is a link to at least one kernel. */
  readonly connected: boolean;
  /** The `appName` of each kernel that the client has a link to. */
  readonly kernels: readonly string[];
  /** Why a link ended or could not be made, when that is the news. */
  readonly reason?: string;
}

/** A program on the bus that has no kernel. It reconnects by itself, and its lists fill again. */
export interface Client {
  /** The objects that a `SELECT` finds, once those that are already there have arrived. */
  query<T extends SenObject = UntypedObject>(text: string): Promise<ObjectList<T>>;
  /** The objects of a generated class on `session.bus`, optionally only those for which `where` holds. */
  select<T extends SenObject>(type: ClassDescriptor<T>, bus: string, where?: string): Promise<ObjectList<T>>;
  /** Calls `listener` with the present status, and again whenever a link comes, goes or fails. */
  onStatus(listener: (status: ClientStatus) => unknown): Cancel;
  /** Ends all links and lists. Once it resolves, the client holds no socket or timer. */
  close(): Promise<void>;
}
