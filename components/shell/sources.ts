import type { InspectedList, Inspector, Reflection } from '../../runtime/bus/inspection.js';
import { checkBusName } from '../../runtime/query/bus-name.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { SenError } from '../../runtime/types/errors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { filled, findBus, openOn, shownBuses, type ShownBus } from './bus-names.js';

/** A query that the shell keeps open, known as `session.bus.label`. */
export interface Source {
  readonly label: string;
  /** Left out, it has all objects of its bus. */
  readonly query: string | undefined;
  bus: ShownBus;
  list: InspectedList;
}

/** `session.bus.label`. */
export function sourceName({ bus, label }: Source): string {
  return `${bus.shown}.${label}`;
}

/** The sessions, buses and queries that one shell has open. */
export class Sources {
  readonly sessions = new Set<string>();
  readonly #inspector: Inspector;
  readonly #sources = new Set<Source>();

  constructor(inspector: Inspector) {
    this.#inspector = inspector;
    inspector.onBusesChanged(() => this.#followKernels());
  }

  get all(): Source[] {
    return [...this.#sources];
  }

  /** Opens all objects of a bus, which nobody has to serve yet. */
  openBus(name: string): Promise<Source> {
    checkBusName(name);
    return this.#open(name, 'all', undefined);
  }

  /** Opens a query. It replaces one of the same label on the same bus. */
  openQuery(label: string, text: string): Promise<Source> {
    if (/^[^\s.]+$/.test(label)) return this.#open(parseQuery(text).bus, label, text);
    throw new SenError('invalid-name', `expected a name for the query, with no space or dot in it, got "${label}"`);
  }

  /** Closes one source, or all of a bus or a session. */
  close(name: string): void {
    const prefix = `${name}.`;
    const matches = this.all.filter((source) =>
      [source.bus.shown, source.bus.bus].some((bus) => `${bus}.${source.label}.`.startsWith(prefix)),
    );
    if (!this.sessions.delete(name) && matches.length === 0) {
      throw new SenError('not-found', `${name} is not open.${didYouMean(name, this.names())}`);
    }
    for (const source of matches) this.#remove(source);
  }

  /** All that `close` takes. */
  names(): string[] {
    const names = this.all.flatMap((one) => [one.bus.shown.split('.')[0] ?? '', one.bus.shown, sourceName(one)]);
    return [...new Set([...this.sessions, ...names])];
  }

  /** The objects that the sources of a bus hold, each once, or undefined if it has none open. */
  objectsOn(shown: string): Reflection[] | undefined {
    const lists = this.all.filter(({ bus }) => bus.shown === shown).map(({ list }) => [...list]);
    const objects = lists.flat().map((object) => this.#inspector.reflect(object));
    const distinct = new Map(objects.map((one) => [`${one.kernel.id} ${one.object.name}`, one]));
    return lists.length > 0 ? [...distinct.values()] : undefined;
  }

  async #open(name: string, label: string, query: string | undefined): Promise<Source> {
    const bus = findBus(this.#inspector, name) ?? { shown: name, bus: name };
    const source: Source = { label, query, bus, list: await filled(openOn(this.#inspector, bus, query)) };
    for (const other of this.#sources) if (sourceName(other) === sourceName(source)) this.#remove(other);
    this.#sources.add(source);
    return source;
  }

  #remove(source: Source): void {
    source.list.close();
    this.#sources.delete(source);
  }

  // A kernel's `local` is tied to its id, which is new after a restart, and its shown name changes when a namesake comes.
  #followKernels(): void {
    const buses = shownBuses(this.#inspector);
    for (const source of this.#sources) {
      const { bus, kernelId, shown } = source.bus;
      const same = buses.find((other) => other.bus === bus && other.kernelId === kernelId);
      const heirs = buses.filter((other) => other.shown === shown || other.bus === shown);
      const now = same ?? (heirs.length === 1 ? heirs[0] : undefined);
      if (!now) continue;
      source.bus = now;
      if (same) continue;
      source.list.close();
      source.list = openOn(this.#inspector, now, source.query);
    }
  }
}
