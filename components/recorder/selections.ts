import type { InspectedList, Inspector } from '../../runtime/bus/inspection.js';
import type { Tap } from '../../runtime/bus/tap.js';
import { parseQuery, type Query } from '../../runtime/query/parse.js';

/** The open queries of a recording, and which of them have never found anything. */
export class Selections {
  readonly #lists: InspectedList[] = [];
  #empty: { readonly text: string; readonly query: Query; readonly list: InspectedList }[] = [];

  constructor(inspector: Inspector, texts: readonly string[], tap: Tap) {
    try {
      for (const text of new Map(texts.map((text) => [parseQuery(text).key, text])).values()) {
        const list = inspector.open(text, { tap });
        this.#lists.push(list);
        this.#empty.push({ text, query: parseQuery(text), list });
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Looks at what the last drain has brought. */
  update(): void {
    if (this.#empty.length > 0) this.#empty = this.#empty.filter(({ list }) => list.length === 0);
  }

  /** Those that may be misspelt. An object can pass through a `WHERE` between two looks, so one with that is left out. */
  fruitless(): string[] {
    return this.#empty.filter(({ query }) => !query.where).map(({ text }) => text);
  }

  close(): void {
    for (const list of this.#lists) list.close();
  }
}
