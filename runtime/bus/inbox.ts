import { unshared } from '../types/byte-writer.js';
import { MESSAGE_OVERHEAD_BYTES } from '../types/limits.js';
import type { Contact, Loss, Route } from './contact.js';
import type { Source } from './source.js';

/** A message for the next drain, or the end of its sender. */
export interface Arrival {
  readonly source: Source;
  readonly content: Uint8Array | Loss;
}

const NO_ARRIVALS: Arrival[] = [];
/** Up to this many, messages may keep the larger buffers that they came in. */
const MOST_SHARING = 64;
/** A source with its feeds. */
const LOSS_BYTES = 2048;

/** What waits for one participant's next drain. It counts what links bring, as a peer may ignore its window. */
export class Inbox {
  readonly #self: Contact;
  readonly #limit: number;
  #arrivals: Arrival[] = [];
  #bytes = 0;

  constructor(self: Contact, limit: number) {
    this.#self = self;
    this.#limit = limit;
  }

  get isEmpty(): boolean {
    return this.#arrivals.length === 0;
  }

  get isOverLimit(): boolean {
    return this.#bytes > this.#limit;
  }

  /** Whether a contact is limited. Nothing may be dropped inside a process, or between two that step together. */
  limits({ route, stepped }: Contact): boolean {
    return !route.isLocal && !(this.#self.stepped && stepped && route.sharesClock);
  }

  add(source: Source, content: Uint8Array | Loss): void {
    const isLimited = this.limits(source.contact);
    const copies = isLimited && this.#arrivals.length > MOST_SHARING && content instanceof Uint8Array;
    this.#arrivals.push({ source, content: copies ? unshared(content) : content });
    if (isLimited) this.#bytes += bytesOf(content);
  }

  take(): Arrival[] {
    const arrivals = this.#arrivals;
    if (arrivals.length === 0) return NO_ARRIVALS;
    this.#arrivals = [];
    this.#bytes = 0;
    return arrivals;
  }

  /** Makes room, at the cost of the routes that fill most of it. It gives those, and all that they had brought. */
  shed(): { routes: Set<Route>; dropped: Arrival[] } {
    const shares = new Map<Route, number>();
    this.#bytes = 0;
    for (const { source, content } of this.#arrivals) {
      if (!this.limits(source.contact)) continue;
      const { route } = source.contact;
      shares.set(route, (shares.get(route) ?? 0) + bytesOf(content));
      this.#bytes += bytesOf(content);
    }
    const routes = new Set<Route>();
    for (const [route, share] of [...shares].sort(([, a], [, b]) => b - a)) {
      if (this.#bytes <= 0.75 * this.#limit) break;
      routes.add(route);
      this.#bytes -= share;
    }
    const dropped = this.#arrivals.filter(({ source }) => routes.has(source.contact.route));
    this.#arrivals = this.#arrivals.filter(({ source }) => !routes.has(source.contact.route));
    return { routes, dropped };
  }
}

function bytesOf(content: Uint8Array | Loss): number {
  return content instanceof Uint8Array
    ? content.length + MESSAGE_OVERHEAD_BYTES
    : LOSS_BYTES + (content.keptBytes ?? 0);
}
