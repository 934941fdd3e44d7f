const ALWAYS_DENSE = 1024;
const MOST_SLOTS_PER_ITEM = 32;

/** Items by the handles that a peer chose. An array is quick, but a large handle must not make it large. */
export class HandleTable<T> {
  readonly #dense: (T | undefined)[] = [];
  readonly #sparse = new Map<number, T>();
  #count = 0;

  get(handle: number): T | undefined {
    return this.#dense[handle] ?? this.#sparse.get(handle);
  }

  /** The handle must be free. */
  add(handle: number, item: T): void {
    if (handle >= ALWAYS_DENSE + MOST_SLOTS_PER_ITEM * ++this.#count) return void this.#sparse.set(handle, item);
    while (this.#dense.length < handle) this.#dense.push(undefined);
    this.#dense[handle] = item;
  }

  /** The handle must be in use. */
  delete(handle: number): void {
    this.#count--;
    if (!this.#sparse.delete(handle)) this.#dense[handle] = undefined;
  }
}
