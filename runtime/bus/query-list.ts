import type { Cancel } from '../object/api.js';
import type { KnownTypes } from '../object/class-view.js';
import { Listeners } from '../object/listeners.js';
import { LiveList } from '../object/live-list.js';
import type { UserCode } from '../object/user-code.js';
import type { Query } from '../query/parse.js';
import type { SenError } from '../types/errors.js';
import type { InspectedList, ListObserver } from './inspection.js';
import type { Tap } from './tap.js';

/** What a list is opened with. */
export interface ListRequest extends KnownTypes {
  readonly query: Query;
  /** Names its owner in the log. */
  readonly place: string;
  readonly kernelId?: string | undefined;
  readonly tap?: Tap | undefined;
}

/** An object list with the query that fills it. */
export class QueryList extends LiveList implements InspectedList {
  readonly request: ListRequest;
  readonly ready: Promise<void>;
  readonly observers = new Listeners<ListObserver>();
  readonly closeListeners = new Listeners<() => void>();
  /** Set if a publisher would not serve the query. */
  refusal: SenError | undefined;
  #becomeReady!: () => void;
  #awaited = 0;

  constructor(request: ListRequest, userCode: UserCode) {
    super(request.place, request, userCode);
    this.request = request;
    this.ready = new Promise((resolve) => (this.#becomeReady = resolve));
  }

  observe(observer: ListObserver): Cancel {
    return this.observers.add(observer);
  }

  /** Keeps `ready` pending until the function that this returns has been called, once. */
  delayReady(): () => void {
    this.#awaited++;
    return () => {
      if (--this.#awaited === 0) this.#becomeReady();
    };
  }

  override close(): void {
    if (this.closed) return;
    super.close();
    this.observers.cancelWhere(() => true);
    this.closeListeners.each((listener) => listener());
    this.#becomeReady();
  }
}
