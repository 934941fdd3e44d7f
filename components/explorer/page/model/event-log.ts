import type { ClassEvent } from '../../../../runtime/types/descriptors.js';
import type { Item, ObjectRef } from './catalog.js';
import { argumentsText } from './format.js';
import { secondsOf } from './paths.js';

/** An event, as text, so that it holds on to no large value. */
export interface LoggedEvent extends ObjectRef {
  readonly serial: number;
  readonly time: number;
  readonly event: string;
  readonly args: string;
}

const MOST_KEPT = 5000;
const MOST_PER_SAMPLE = 500;

/** The latest events of all objects. Of a flood, it takes a sample and counts the rest. */
export class EventLog {
  /** The newest first. The array is a new one after each change. */
  events: readonly LoggedEvent[] = [];
  skipped = 0;
  #fresh: LoggedEvent[] = [];
  #serial = 0;

  add({ bus, name }: Item, event: ClassEvent, args: readonly unknown[], time: bigint): void {
    if (this.#fresh.length >= MOST_PER_SAMPLE) return void this.skipped++;
    const serial = ++this.#serial;
    this.#fresh.push({
      serial,
      bus,
      name,
      time: secondsOf(time),
      event: event.name,
      args: argumentsText(event.args, args),
    });
  }

  sample(): void {
    if (this.#fresh.length === 0) return;
    this.events = this.#fresh.reverse().concat(this.events).slice(0, MOST_KEPT);
    this.#fresh = [];
  }

  clear(): void {
    this.events = [];
    this.#fresh = [];
    this.skipped = 0;
  }
}
