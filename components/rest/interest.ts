import type { InspectedList, Inspector, Reflection } from '../../runtime/bus/inspection.js';
import type { SenObject } from '../../runtime/object/api.js';
import { parseQuery } from '../../runtime/query/parse.js';
import type { ClassEvent, Property } from '../../runtime/types/descriptors.js';
import { restValue } from './values.js';

/** What each object of an interest is subscribed to from the start. */
export interface AutoSubscribe {
  readonly properties?: boolean | null;
  readonly events?: boolean | null;
}

/** Sends a message to a client's streams. `data` is called only if there is one. */
type Notify = (kind: string, data: () => object, time?: bigint) => void;

/** What a client hears of one object. */
export interface Subscription {
  /** A change that follows the last one sent by less than `gap` is dropped. */
  readonly properties: Map<string, { readonly gap: bigint; sent?: bigint }>;
  readonly events: Set<string>;
}

/** A client's query, and what it has subscribed to of the objects. */
export class Interest {
  readonly name: string;
  readonly session: string;
  readonly bus: string;
  readonly list: InspectedList;
  readonly #inspector: Inspector;
  readonly #auto: AutoSubscribe;
  readonly #notify: Notify;
  readonly #subscriptions = new WeakMap<SenObject, Subscription>();
  #isObserving = false;

  constructor(inspector: Inspector, name: string, query: string, auto: AutoSubscribe, notify: Notify) {
    const { bus } = parseQuery(query);
    this.name = name;
    this.session = bus.slice(0, bus.indexOf('.'));
    this.bus = bus.slice(bus.indexOf('.') + 1);
    this.#inspector = inspector;
    this.#auto = auto;
    this.#notify = notify;
    this.list = inspector.open(query);
    this.list.onAdded((object) => notify('object_added', () => this.#identityOf(object)));
    this.list.onRemoved((object) => notify('object_removed', () => this.#identityOf(object)));
    if (auto.properties || auto.events) this.#observe();
  }

  subscriptionOf(object: SenObject): Subscription {
    let subscription = this.#subscriptions.get(object);
    if (subscription) return subscription;
    const { properties, events } = this.#inspector.reflect(object).type;
    subscription = {
      properties: new Map(this.#auto.properties ? properties.map(({ name }) => [name, { gap: 0n }]) : []),
      events: new Set(this.#auto.events ? events.map(({ name }) => name) : []),
    };
    this.#subscriptions.set(object, subscription);
    return subscription;
  }

  /** Subscribes to a property, and sends its present value. */
  watch(target: Reflection, property: Property, gap = 0n): void {
    this.#observe();
    this.subscriptionOf(target.object).properties.set(property.name, { gap });
    this.#sendValue(target.object, property);
  }

  listen({ object }: Reflection, event: ClassEvent): void {
    this.#observe();
    this.subscriptionOf(object).events.add(event.name);
  }

  // Only when it is needed, as a list that nobody observes costs much less for each change.
  #observe(): void {
    if (this.#isObserving) return;
    this.#isObserving = true;
    this.list.observe({
      changed: (object, properties, time) => {
        const subscribed = this.subscriptionOf(object).properties;
        for (const property of properties) {
          const pace = subscribed.get(property.name);
          if (!pace || (pace.sent !== undefined && time >= pace.sent && time - pace.sent < pace.gap)) continue;
          pace.sent = time;
          this.#sendValue(object, property, time);
        }
      },
      event: (object, event, args, time) => {
        if (!this.subscriptionOf(object).events.has(event.name)) return;
        const value = (): unknown[] => event.args.map(({ type }, at) => restValue(type, args[at]));
        this.#notify('event', () => ({ ...this.#identityOf(object), event: event.name, value: value() }), time);
      },
    });
  }

  #sendValue(object: SenObject, { name, type }: Property, time?: bigint): void {
    const value = (): unknown => restValue(type, this.#inspector.reflect(object).get(name));
    this.#notify('property', () => ({ ...this.#identityOf(object), property: name, value: value() }), time);
  }

  #identityOf({ name, className, localName }: SenObject): object {
    return { name, classname: className, localname: localName, session: this.session, bus: this.bus };
  }
}
