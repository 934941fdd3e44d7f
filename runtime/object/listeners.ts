import type { Cancel } from './api.js';

/** Listeners that may come and go while they are being told something. */
export class Listeners<T> {
  #entries: readonly { readonly listener: T; active: boolean }[] = [];

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  /** For a loop too hot for `each`. It must pass over those that are no longer active. */
  get entries(): readonly { readonly listener: T; readonly active: boolean }[] {
    return this.#entries;
  }

  add(listener: T): Cancel {
    const entry = { listener, active: true };
    this.#entries = [...this.#entries, entry];
    return () => {
      entry.active = false;
      this.#entries = this.#entries.filter((other) => other !== entry);
    };
  }

  /** Visits those that are there now, but for any that is cancelled before its turn. */
  each(visit: (listener: T) => void): void {
    for (const entry of this.#entries) if (entry.active) visit(entry.listener);
  }

  cancelWhere(matches: (listener: T) => boolean): void {
    for (const entry of this.#entries) if (matches(entry.listener)) entry.active = false;
    this.#entries = this.#entries.filter((entry) => entry.active);
  }
}
