import { LONGEST_TIMER_MS } from '../../runtime/types/limits.js';
import type { Link } from './link.js';
import type { News } from './news.js';

/** What a turn asks of Python, besides taking in the news. */
export interface Orders {
  readonly time: bigint;
  readonly update?: boolean;
  readonly stop?: boolean;
}

/** Whose turn it is. Python's view changes only at the start of its turn, which lasts until it yields. */
export class Turns {
  /** Resolves when Python yields. It is `undefined` between its turns. */
  current: Promise<void> | undefined;
  /** Whether Python has yielded in the middle of its code, and wants a turn as soon as anything happens. */
  isWaiting = false;
  readonly #link: Link;
  readonly #news: News;
  readonly #timeIsUp: () => void;
  #end: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** Python has the first turn. */
  constructor(link: Link, news: News, timeIsUp: () => void) {
    this.#link = link;
    this.#news = news;
    this.#timeIsUp = timeIsUp;
    void this.#begin();
  }

  give({ time, ...orders }: Orders): Promise<void> {
    const { bytes, ...news } = this.#news.take();
    this.#link.send({ time: String(time), ...orders, ...news }, bytes);
    return this.#begin();
  }

  /** Ends Python's turn. A wait with a timeout gives the milliseconds that are left. */
  yielded(isWaiting: boolean, withinMs: number | null): void {
    clearTimeout(this.#timer);
    if (withinMs !== null) this.#timer = setTimeout(this.#timeIsUp, Math.min(Math.ceil(withinMs), LONGEST_TIMER_MS));
    this.isWaiting = isWaiting;
    this.current = undefined;
    this.#end?.();
  }

  #begin(): Promise<void> {
    clearTimeout(this.#timer);
    this.isWaiting = false;
    return (this.current = new Promise((resolve) => (this.#end = resolve)));
  }
}
