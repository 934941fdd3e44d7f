import { addBits, intersects } from '../object/runtime-class.js';
import type { EntrySink, EntryWriter, Published, StagedEvents } from './entry-writer.js';

/** One query of a reader that cannot keep up. What must arrive is encoded; of the rest, only that it changed is kept. */
export class Coalescer implements EntrySink {
  readonly entries: EntryWriter;
  /** The values and events that this reader will never see. */
  missed = 0;
  readonly #stale = new Map<Published, Int32Array>();
  #keepsAll = false;

  constructor(entries: EntryWriter) {
    this.entries = entries;
  }

  /** Says whether all that follows must arrive. */
  keepAll(wanted: boolean): void {
    this.#keepsAll = wanted;
    if (wanted) this.catchUp();
  }

  add(object: Published): void {
    this.entries.add(object);
  }

  update(object: Published, mask: Int32Array): void {
    if (this.#keepsAll) return this.entries.update(object, mask);
    const { confirmed, maskWords } = object.state.class;
    let stale = this.#stale.get(object);
    if (!stale) this.#stale.set(object, (stale = new Int32Array(maskWords)));
    for (let word = 0; word < maskWords; word++) {
      const bits = (mask[word] as number) & ~(confirmed[word] as number);
      for (let lost = bits & (stale[word] as number); lost !== 0; lost &= lost - 1) this.missed++;
      addBits(stale, word, bits);
    }
    if (!intersects(confirmed, mask)) return;
    this.entries.update(
      object,
      confirmed.map((bits, word) => bits & (mask[word] as number)),
    );
  }

  events(events: StagedEvents): void {
    if (events.confirmed || this.#keepsAll) this.entries.events(events);
    else this.missed += events.count;
  }

  remove(object: Published, withdrawn: boolean): void {
    const stale = this.#stale.get(object);
    if (stale && withdrawn) this.#refresh(object, stale);
    this.#stale.delete(object);
    this.entries.remove(object, withdrawn);
  }

  /** Encodes the last value of all that was left out. */
  catchUp(): void {
    for (const [object, stale] of this.#stale) this.#refresh(object, stale);
    this.#stale.clear();
  }

  #refresh(object: Published, stale: Int32Array): void {
    if (stale.some((bits) => bits !== 0)) this.entries.update(object, stale);
  }
}
