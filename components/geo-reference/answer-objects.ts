import { SenError, type Bus, type LocalObject } from '../../runtime/index.js';
import { didYouMean } from '../../runtime/types/suggest.js';

const MOST_OBJECTS = 1024;

/** The objects that a server has published for requests with `asObject`. */
export class AnswerObjects<Entry extends { readonly object: LocalObject }> {
  readonly #serverName: string;
  readonly #bus: Bus;
  readonly #entries = new Map<string, Entry>();
  #count = 0;

  constructor(serverName: string, bus: Bus) {
    this.#serverName = serverName;
    this.#bus = bus;
  }

  get entries(): Iterable<Entry> {
    return this.#entries.values();
  }

  /** Publishes the object that `make` creates under the next name. */
  add<Made extends Entry>(make: (name: string) => Made): Made {
    if (this.#entries.size >= MOST_OBJECTS) {
      const limit = `${this.#serverName} keeps at most ${MOST_OBJECTS} objects current`;
      throw new SenError('limit-exceeded', `${limit}. Call release(name) for those that are no longer needed.`);
    }
    const entry = make(`${this.#serverName}.object${this.#count++}`);
    this.#bus.add(entry.object);
    this.#entries.set(entry.object.name, entry);
    return entry;
  }

  release(name: string): void {
    const found = this.#entries.get(name);
    if (!found) {
      const hint = didYouMean(name, [...this.#entries.keys()]);
      throw new SenError('not-found', `${this.#serverName} has published no object ${JSON.stringify(name)}.${hint}`);
    }
    this.#entries.delete(name);
    this.#bus.remove(found.object);
  }

  releaseAll(): void {
    for (const name of this.#entries.keys()) this.release(name);
  }
}
