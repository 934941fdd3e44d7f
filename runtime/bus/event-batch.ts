import type { ArgumentList } from '../object/argument-list.js';
import type { Replica } from '../object/replica.js';
import type { UserCode } from '../object/user-code.js';
import type { ByteReader } from '../types/byte-reader.js';

/** Takes an event, whose arguments begin at `start` of its frame. */
export type EventVisitor = (sender: Replica, event: number, start: number) => void;

const MOST_EVENTS = 256;

/** Events that came in a row, which one notification tells. Their arguments stay in the frame until then. */
export class EventBatch {
  readonly #frame: ByteReader;
  readonly #senders: Replica[] = [];
  /** For each event, its index and where its arguments begin. */
  readonly #numbers: number[] = [];

  constructor(frame: ByteReader) {
    this.#frame = frame;
  }

  /** Tells whether there was room. */
  add(sender: Replica, event: number, start: number): boolean {
    if (this.#senders.length >= MOST_EVENTS) return false;
    this.#senders.push(sender);
    this.#numbers.push(event, start);
    return true;
  }

  /** Runs each event's listeners, and after them `also`. */
  tell(userCode: UserCode, also: EventVisitor | undefined): void {
    const numbers = this.#numbers;
    let at = 0;
    for (const sender of this.#senders) {
      const event = numbers[at++] as number;
      const start = numbers[at++] as number;
      tellListeners(sender, event, this.#frame, start, userCode);
      also?.(sender, event, start);
    }
  }
}

function tellListeners(sender: Replica, event: number, frame: ByteReader, start: number, userCode: UserCode): void {
  if (sender.listeners === undefined) return;
  const { entries } = sender.listeners;
  for (let at = 0; at < entries.length; at++) {
    const { listener, active } = entries[at] as (typeof entries)[number];
    if (!active || listener.index !== event || listener.kind !== 'event' || listener.scope.closed) continue;
    try {
      const result = (sender.class.events[event] as ArgumentList).apply(listener.run, frame, start);
      if (result !== undefined) userCode.watch(listener.scope.place, result);
    } catch (error) {
      userCode.report(listener.scope.place, error);
    }
  }
}
