import type { InspectedList, Inspector, ListObserver, Reflection } from '../../../../runtime/bus/inspection.js';
import type { SenObject } from '../../../../runtime/object/api.js';
import { replicaOf } from '../../../../runtime/object/proxy.js';
import type { Replica } from '../../../../runtime/object/replica.js';
import { findAncestor, type ClassEvent, type ClassType } from '../../../../runtime/types/descriptors.js';
import { openOn, shownBuses, type ShownBus } from '../../../shell/bus-names.js';

/** Names an object in a way that outlasts a reload, and a restart of its kernel. */
export interface ObjectRef {
  /** The name that its bus is shown under. */
  readonly bus: string;
  readonly name: string;
}

/** An object as the views use it. */
export interface Item extends ObjectRef {
  readonly type: ClassType;
  readonly object: SenObject;
  readonly replica: Replica;
}

/** Hears each event of each object. */
export type EventListener = (item: Item, event: ClassEvent, args: readonly unknown[], time: bigint) => void;

/** Orders names as people do: `a2` before `a10`. */
export const compareNames = new Intl.Collator('en', { numeric: true }).compare;

/** Whether two references name one object. */
export function isSame(a: ObjectRef | undefined, b: ObjectRef | undefined): boolean {
  return a?.name === b?.name && a?.bus === b?.bus;
}

/** The live result of a query on one bus. */
export class ItemList {
  readonly bus: ShownBus;
  readonly list: InspectedList;
  /** Goes up when an object comes or goes. */
  version = 0;
  readonly #items = new Map<SenObject, Item>();
  readonly #byType = new Map<ClassType, Set<Item>>();
  #sorted: Item[] = [];
  #arrivals: Item[] = [];
  #sortedVersion = 0;

  constructor(inspector: Inspector, bus: ShownBus, query?: string) {
    this.bus = bus;
    this.list = openOn(inspector, bus, query);
    this.list.onAdded((object) => {
      const item = this.itemOf(object);
      this.#items.set(object, item);
      this.#byType.set(item.type, (this.#byType.get(item.type) ?? new Set()).add(item));
      this.#arrivals.push(item);
      this.version++;
      if (this.#arrivals.length > 2 * this.#items.size) this.#sort();
    });
    this.list.onRemoved((object) => {
      const item = this.itemOf(object);
      this.#items.delete(object);
      const ofType = this.#byType.get(item.type);
      if (ofType?.delete(item) && ofType.size === 0) this.#byType.delete(item.type);
      this.version++;
    });
  }

  get size(): number {
    return this.#items.size;
  }

  /** Sorted by name. The array is a new one after each change. */
  get items(): readonly Item[] {
    if (this.#sortedVersion !== this.version) this.#sort();
    return this.#sorted;
  }

  get byType(): ReadonlyMap<ClassType, ReadonlySet<Item>> {
    return this.#byType;
  }

  find(name: string): Item | undefined {
    const object = this.list.get(name);
    return object && this.#items.get(object);
  }

  itemOf(object: SenObject): Item {
    const replica = replicaOf(object);
    return (
      this.#items.get(object) ?? { bus: this.bus.shown, name: object.name, type: replica.class.type, object, replica }
    );
  }

  // Those that were there are in order already, which makes the sort quick.
  #sort(): void {
    const present = this.#sorted.concat(this.#arrivals).filter(({ object }) => this.#items.has(object));
    this.#sorted = present.sort((a, b) => compareNames(a.name, b.name));
    this.#arrivals = [];
    this.#sortedVersion = this.version;
  }
}

/** All objects of all buses that the page can see. */
export class Catalog {
  readonly inspector: Inspector;
  readonly #onEvent: EventListener;
  #buses = new Map<string, ItemList>();
  #busChanges = 0;

  constructor(inspector: Inspector, onEvent: EventListener) {
    this.inspector = inspector;
    this.#onEvent = onEvent;
    inspector.onBusesChanged(() => this.#followBuses());
    this.#followBuses();
  }

  /** By the name that each is shown under, sorted. */
  get buses(): ReadonlyMap<string, ItemList> {
    return this.#buses;
  }

  /** Differs after a bus or an object has come or gone. */
  get version(): string {
    return `${this.#busChanges} ${[...this.#buses.values()].reduce((sum, { version }) => sum + version, 0)}`;
  }

  /** The classes that have objects. */
  get types(): ClassType[] {
    return [...new Set([...this.#buses.values()].flatMap(({ byType }) => [...byType.keys()]))];
  }

  find(ref: ObjectRef | undefined): Item | undefined {
    return ref && this.#buses.get(ref.bus)?.find(ref.name);
  }

  /** The objects of the classes that pass a test. */
  where(wanted: (type: ClassType) => unknown): Item[] {
    const groups = [...this.#buses.values()].flatMap(({ byType }) => [...byType]);
    return groups.flatMap(([type, items]) => (wanted(type) ? [...items] : []));
  }

  /** The objects of a class and of its subclasses. */
  ofClass(name: string): Item[] {
    return this.where((type) => findAncestor(type, name));
  }

  reflect({ object }: Item): Reflection {
    return this.inspector.reflect(object);
  }

  #followBuses(): void {
    const before = this.#buses;
    this.#buses = new Map();
    for (const bus of shownBuses(this.inspector)) {
      const known = before.get(bus.shown);
      const isKept = known?.bus.bus === bus.bus && known.bus.kernelId === bus.kernelId;
      this.#buses.set(bus.shown, isKept ? known : this.#open(bus));
      if (isKept) before.delete(bus.shown);
    }
    for (const { list } of before.values()) list.close();
    this.#busChanges++;
  }

  #open(bus: ShownBus): ItemList {
    const items = new ItemList(this.inspector, bus);
    const observer: ListObserver = {
      event: (object, event, args, time) => this.#onEvent(items.itemOf(object), event, args, time),
    };
    items.list.observe(observer);
    return items;
  }
}
