import type { InspectedList } from '../../runtime/bus/inspection.js';
import type { SenObject, TypeCatalog } from '../../runtime/object/api.js';
import type { ArgumentList } from '../../runtime/object/argument-list.js';
import { replicaOf } from '../../runtime/object/proxy.js';
import type { Replica } from '../../runtime/object/replica.js';
import type { Callable } from '../../runtime/object/runtime-class.js';
import { packageOf, type ClassType, type Field, type Property } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { memoize } from '../../runtime/types/memoize.js';
import { describeError, type Requests } from './link.js';
import type { Mirrored, News } from './news.js';
import type { TypeTable } from './type-table.js';

/** What a view needs from its component or client. */
export interface ViewHost {
  readonly news: News;
  readonly table: TypeTable;
  readonly types: TypeCatalog;
  open(query: string): InspectedList;
  /** Called when there is something new for Python. */
  happened(): void;
  /** Called when a confirmed event does not fit. */
  overflowed(): void;
}

const indexesOf = memoize(({ properties }: ClassType) => new Map(properties.map((one, index) => [one, index])));

/** The lists that Python has opened, and its calls to their objects. */
export class BusView {
  readonly #host: ViewHost;
  readonly #lists = new Map<number, InspectedList>();
  /** Also those that have left their list, which Python may call until it forgets them. */
  readonly #replicas = new Map<number, Replica>();

  constructor(host: ViewHost) {
    this.#host = host;
  }

  readonly requests: Requests = {
    open: (id: number, query: string) => this.#open(id, query),
    close: (id: number) => this.#close(id),
    forget: (key: number) => void this.#replicas.delete(key),
    call: (id: number, key: number, callable: number, args: unknown[]) => this.#call(id, key, callable, args),
    enums: (name: string) => this.#enumsOf(name),
  };

  close(): void {
    for (const id of this.#lists.keys()) this.#close(id);
  }

  #open(id: number, query: string): void {
    const host = this.#host;
    const { news, table } = host;
    const list = host.open(query);
    const objects = new Map<SenObject, Mirrored>();
    this.#lists.set(id, list);
    list.onAdded((object) => {
      const replica = replicaOf(object);
      const mirrored = news.mirror(replica, id);
      objects.set(object, mirrored);
      this.#replicas.set(mirrored.key, replica);
      news.tell('added', id, mirrored.key, table.idOf(replica.class.type), object.name, object.localName, object.id);
      news.refresh(mirrored);
      host.happened();
    });
    list.onRemoved((object) => {
      const { key } = objects.get(object) as Mirrored;
      objects.delete(object);
      news.tell('removed', id, key);
      host.happened();
    });
    list.observe({
      changed: (object, properties) => this.#changed(objects.get(object), properties),
      event(object, event, args) {
        const mirrored = objects.get(object);
        if (!mirrored) return;
        const isConfirmed = event.transport === 'confirmed';
        if (news.hasRoom(isConfirmed)) tellEvent(news, mirrored, mirrored.class.type.events.indexOf(event), args);
        else if (isConfirmed) host.overflowed();
        host.happened();
      },
    });
    void list.ready.then(() => {
      news.tell('ready', id, list.refusal && describeError(list.refusal));
      host.happened();
    });
  }

  #changed(mirrored: Mirrored | undefined, properties: readonly Property[]): void {
    if (!mirrored) return;
    const indexes = indexesOf(mirrored.class.type);
    for (const property of properties) mirrored.noteChange(indexes.get(property) as number);
    this.#host.news.refresh(mirrored);
    this.#host.happened();
  }

  #close(id: number): void {
    this.#lists.get(id)?.close();
    this.#lists.delete(id);
    for (const key of this.#host.news.dropList(id)) this.#replicas.delete(key);
  }

  #call(id: number, key: number, index: number, args: unknown[]): void {
    const replica = this.#replicas.get(key);
    if (!replica) throw new SenError('object-removed', 'the object has been removed');
    const callable = replica.class.callables[index] as Callable;
    const outcome = replica.origin.call(replica, callable, argumentsFor(callable, args));
    answer(this.#host.news, id, callable, outcome, (tell) => {
      tell();
      this.#host.happened();
    });
  }

  /** The enums of a package, or null if neither it nor a package inside it is known. */
  #enumsOf(name: string): number[] | null {
    const { types, table } = this.#host;
    const inside = types.names().filter((type) => type.startsWith(`${name}.`));
    if (inside.length === 0) return null;
    const own = inside.filter((type) => packageOf(type) === name).map((type) => types.get(type));
    return own.flatMap((type) => (type?.kind === 'enum' ? [table.idOf(type)] : []));
  }
}

/** Checks the arguments of a method or a setter. */
export function argumentsFor({ member }: Callable, args: readonly unknown[]): unknown[] {
  if ('type' in member) return [fromJson(member.type, args[0], { place: member.name })];
  return checkedArguments(member.name, member.args, args);
}

/** Checks the arguments of a method or an event. */
export function checkedArguments(name: string, fields: readonly Field[], args: readonly unknown[]): unknown[] {
  return fields.map((field, at) => fromJson(field.type, args[at], { place: `${name}.${field.name}` }));
}

/** Passes an event on to Python. */
export function tellEvent(news: News, object: Mirrored, event: number, args: readonly unknown[]): void {
  const list = object.class.events[event] as ArgumentList;
  news.tellWith(['event', object.key, event], (writer) => list.write(writer, args, Infinity));
}

/** Passes the outcome of a call on to Python. `deliver` decides when. */
export function answer(
  news: News,
  id: number,
  { result }: Callable,
  outcome: Promise<unknown>,
  deliver: (tell: () => void) => void,
): void {
  const fail = (error: unknown): void => news.tell('failed', id, ...describeError(error));
  const succeed = (value: unknown): void => {
    try {
      news.tellWith(['answered', id], (writer) => result.write(writer, [value], Infinity));
    } catch (error) {
      fail(error);
    }
  };
  outcome.then(
    (value) => deliver(() => succeed(value)),
    (error: unknown) => deliver(() => fail(error)),
  );
}
