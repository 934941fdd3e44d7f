import type { Api } from '../../runtime/object/api.js';
import { stateOf, type LocalObject } from '../../runtime/object/local-object.js';
import { TIME_BYTES, type Callable, type StoredSlot } from '../../runtime/object/runtime-class.js';
import { ByteWriter } from '../../runtime/types/byte-writer.js';
import type { ClassEvent, ClassType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { sameHeld } from '../../runtime/object/held-bytes.js';
import type { HeldValue } from '../../runtime/types/layout.js';
import { memberNames } from '../../runtime/types/member-names.js';
import { answer, argumentsFor, checkedArguments, tellEvent } from './bus-view.js';
import { WithBytes, type Requests } from './link.js';
import { writeRow, type Mirrored, type News } from './news.js';
import type { TypeTable } from './type-table.js';

interface Own {
  readonly object: LocalObject;
  readonly mirrored: Mirrored;
  /** The row as Python has it. */
  readonly sent: Buffer;
  readonly buses: Set<string>;
}

/** What the objects need from their component. */
export interface OwnerHost {
  readonly api: Api<unknown>;
  readonly news: News;
  readonly table: TypeTable;
  classOf(name: string): ClassType;
  /** Called when Python will see something new after the next commit. */
  happened(): void;
}

/** The objects that Python has made. They live in Node, with the code of their package. */
export class OwnObjects {
  readonly #host: OwnerHost;
  readonly #all = new Map<number, Own>();
  /** The events and answers of this cycle, which Python hears after its commit, as everyone does. */
  #emitted: (() => void)[] = [];
  #committed: (() => void)[] = [];

  constructor(host: OwnerHost) {
    this.#host = host;
  }

  readonly requests: Requests = {
    class: (name: string) => this.#host.table.idOf(this.#host.classOf(name)),
    make: (className: string, name: string, values: Record<string, unknown>) => this.#make(className, name, values),
    bus: (name: string) => void this.#host.api.bus(name),
    add: (bus: string, key: number) => this.#add(bus, this.#get(key)),
    remove: (bus: string, key: number) => this.#remove(bus, this.#get(key)),
    release: (key: number) => void this.#all.delete(key),
    stage: (key: number, property: number, value: unknown) => this.#stage(this.#get(key), property, value),
    invoke: (id: number, key: number, method: number, args: unknown[]) =>
      this.#invoke(id, this.#get(key), method, args),
    emit: (key: number, event: number, args: unknown[]) => this.#emit(this.#get(key), event, args),
  };

  /** Marks the end of a cycle's work: what has been emitted so far is in its commit. */
  endCycle(): void {
    if (this.#emitted.length === 0) return;
    this.#committed = this.#committed.concat(this.#emitted);
    this.#emitted = [];
    this.#host.happened();
  }

  /** Adds to the news what the commits since Python's last turn have changed. */
  gather(): void {
    for (const own of this.#all.values()) {
      // An object that is on no bus has no component to commit it.
      const state = stateOf(own.object);
      if (!state.owner && state.dirty) state.commit(new Int32Array(state.class.maskWords));
      if (noteChanges(own)) this.#host.news.refresh(own.mirrored);
    }
    for (const tell of this.#committed) tell();
    this.#committed = [];
  }

  /** Takes all objects off their buses. */
  withdraw(): void {
    for (const own of this.#all.values()) for (const bus of own.buses) this.#remove(bus, own);
    this.#all.clear();
  }

  readonly #afterCommit = (tell: () => void): void => {
    this.#emitted.push(tell);
    this.#host.happened();
  };

  #get(key: number): Own {
    const own = this.#all.get(key);
    if (own) return own;
    throw new SenError('object-removed', 'the object has been removed');
  }

  #make(className: string, name: string, values: Record<string, unknown>): WithBytes {
    const object = this.#host.api.make(className, name, values);
    const mirrored = this.#host.news.mirror(stateOf(object));
    const own = { object, mirrored, sent: Buffer.from(rowOf(mirrored)), buses: new Set<string>() };
    this.#all.set(mirrored.key, own);
    this.#overhearEvents(own);
    const writer = new ByteWriter();
    writeRow(writer, mirrored);
    return new WithBytes([mirrored.key, object.id], writer.written());
  }

  #overhearEvents({ object, mirrored }: Own): void {
    memberNames(mirrored.class.type).events.forEach(({ emit: name }, event) => {
      const emit = Reflect.get(object, name) as (...args: unknown[]) => void;
      Reflect.set(object, name, (...args: unknown[]) => {
        emit.apply(object, args);
        const copy = structuredClone(args);
        this.#afterCommit(() => tellEvent(this.#host.news, mirrored, event, copy));
      });
    });
  }

  #add(bus: string, { object, buses }: Own): [localName: string, id: number] {
    this.#host.api.bus(bus).add(object);
    buses.add(bus);
    return [object.localName, object.id];
  }

  #remove(bus: string, { object, buses }: Own): void {
    this.#host.api.bus(bus).remove(object);
    buses.delete(bus);
  }

  #stage({ object, mirrored }: Own, property: number, value: unknown): void {
    const { slots, callables, type } = mirrored.class;
    const [checked] = argumentsFor(callables[type.methods.length + property] as Callable, [value]);
    stateOf(object).stage(slots[property] as StoredSlot, checked);
    this.#host.happened();
  }

  #invoke(id: number, { object, mirrored }: Own, method: number, args: unknown[]): void {
    const { callables, type } = mirrored.class;
    const callable = callables[method] as Callable;
    const checked = argumentsFor(callable, args);
    const name = memberNames(type).methods[method]?.impl as string;
    const outcome = new Promise((resolve) => {
      const implementation: unknown = Reflect.get(object, name);
      if (typeof implementation === 'function') return resolve(Reflect.apply(implementation, object, checked));
      throw new SenError('not-implemented', `${object.name} (${type.name}) does not implement ${name}`);
    });
    answer(this.#host.news, id, callable, outcome, this.#afterCommit);
  }

  #emit({ object, mirrored }: Own, event: number, args: unknown[]): void {
    const { type } = mirrored.class;
    const { name, args: fields } = type.events[event] as ClassEvent;
    const emit = Reflect.get(object, memberNames(type).events[event]?.emit as string) as (...args: unknown[]) => void;
    emit(...checkedArguments(name, fields, args));
  }
}

function rowOf({ row: { view, offset }, class: { rowBytes } }: Mirrored): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + offset, rowBytes + TIME_BYTES);
}

function noteChanges({ mirrored, sent }: Own): boolean {
  const row = rowOf(mirrored);
  const { held } = mirrored.row;
  if (sent.equals(row) && held.every((value, index) => value === mirrored.sentHeld[index])) return false;
  for (const { index, offset, size } of mirrored.class.slots) {
    const isSame =
      size < 0
        ? sameHeld(held[offset] as HeldValue, mirrored.sentHeld[offset] as HeldValue)
        : sent.compare(row, offset, offset + size, offset, offset + size) === 0;
    if (!isSame) mirrored.noteChange(index);
  }
  sent.set(row);
  return true;
}
