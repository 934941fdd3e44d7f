import { memoize } from '../types/memoize.js';
import type { Cancel, ObjectList, SenObject } from './api.js';
import { viewOf, type ClassView, type KnownTypes } from './class-view.js';
import { Listeners } from './listeners.js';
import { checkListener, type ObjectProxy } from './proxy.js';
import type { ListenerScope, Replica } from './replica.js';
import type { RuntimeClass } from './runtime-class.js';
import type { UserCode } from './user-code.js';

type Listener = (object: SenObject) => unknown;

/** The contents and listeners of an object list. A drain first changes the contents, and then tells the listeners. */
export class LiveList implements ObjectList<SenObject>, ListenerScope {
  readonly place: string;
  readonly #viewOf: (actual: RuntimeClass) => ClassView;
  readonly #userCode: UserCode;
  readonly #proxies = new Map<Replica, ObjectProxy>();
  readonly #byName = new Map<string, ObjectProxy>();
  /** Those that this drain has put into the list. Its listeners have been told of the first `#toldCount`. */
  #arrivals: ObjectProxy[] = [];
  #toldCount = 0;
  readonly #added = new Listeners<Listener>();
  readonly #removed = new Listeners<Listener>();
  #inOrder: readonly ObjectProxy[] | undefined;
  #closed = false;

  constructor(place: string, known: KnownTypes, userCode: UserCode) {
    this.place = place;
    this.#viewOf = memoize((actual) => viewOf(actual, known));
    this.#userCode = userCode;
  }

  get closed(): boolean {
    return this.#closed;
  }

  get length(): number {
    return this.#proxies.size;
  }

  at(index: number): SenObject | undefined {
    return this.#ordered().at(index);
  }

  get(name: string): SenObject | undefined {
    const found = this.#byName.get(name);
    if (found || this.#byName.size === this.#proxies.size) return found;
    return this.#ordered().find((proxy) => proxy.name === name); // The first of two that had one name.
  }

  [Symbol.iterator](): Iterator<SenObject> {
    return this.#ordered()[Symbol.iterator]();
  }

  onAdded(listener: Listener): Cancel {
    checkListener(listener);
    const cancel = this.#added.add(listener);
    const untold = new Set(this.#arrivals.slice(this.#toldCount));
    for (const proxy of this.#ordered()) {
      if (!this.#closed && !untold.has(proxy)) this.#userCode.run(this.place, listener, [proxy]);
    }
    return cancel;
  }

  onRemoved(listener: Listener): Cancel {
    checkListener(listener);
    return this.#removed.add(listener);
  }

  close(): void {
    this.#closed = true;
    for (const replica of this.#proxies.keys()) replica.listeners?.cancelWhere(({ scope }) => scope === this);
    this.#added.cancelWhere(() => true);
    this.#removed.cancelWhere(() => true);
    this.#proxies.clear();
    this.#byName.clear();
    this.#forgetArrivals();
    this.#inOrder = undefined;
  }

  /** Puts an object into the list, unless its class is rejected. With `tellLater`, `tellNextAdded` must follow. */
  insert(replica: Replica, tellLater: boolean): ObjectProxy | undefined {
    const { proxyClass, warnings } = this.#viewOf(replica.class);
    for (const warning of warnings) this.#userCode.warnOnce(`${replica.origin.bus}.${replica.name}`, warning);
    if (!proxyClass) return undefined;
    const proxy = new proxyClass(replica, this);
    this.#proxies.set(replica, proxy);
    this.#inOrder = undefined;
    if (tellLater) this.#arrivals.push(proxy);
    const nameCount = this.#byName.size;
    this.#byName.set(replica.name, proxy); // The older one may be of a dead process, whose link has yet to expire.
    if (this.#byName.size === nameCount)
      this.#userCode.warn(`two processes publish an object named ${replica.name} on ${replica.origin.bus}`);
    return proxy;
  }

  /** Takes an object out of the list, if it is there. `tellRemoved` must follow. */
  delete(replica: Replica): ObjectProxy | undefined {
    const proxy = this.#proxies.get(replica);
    this.#proxies.delete(replica);
    this.#inOrder = undefined;
    if (this.#byName.get(replica.name) === proxy) this.#byName.delete(replica.name);
    return proxy;
  }

  proxyOf(replica: Replica): ObjectProxy | undefined {
    return this.#proxies.get(replica);
  }

  /** Tells of the earliest insertion that is still untold. One function serves all, so that queuing it is cheap. */
  readonly tellNextAdded = (): void => {
    const proxy = this.#arrivals[this.#toldCount++];
    if (this.#toldCount >= this.#arrivals.length) this.#forgetArrivals();
    if (proxy && !this.#added.isEmpty)
      this.#added.each((listener) => this.#userCode.run(this.place, listener, [proxy]));
  };

  tellRemoved(proxy: ObjectProxy): void {
    this.#removed.each((listener) => this.#userCode.run(this.place, listener, [proxy]));
  }

  #forgetArrivals(): void {
    this.#arrivals = [];
    this.#toldCount = 0;
  }

  #ordered(): readonly ObjectProxy[] {
    return (this.#inOrder ??= [...this.#proxies.values()]);
  }
}
