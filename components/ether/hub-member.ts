import { setTimeout as sleep } from 'node:timers/promises';
import type { OpenConnection } from '../../runtime/client/connection.js';
import { backOffMs } from '../../runtime/client/dialer.js';
import { HUB_PATH } from '../../runtime/node/addresses.js';
import type { Log } from '../../runtime/object/api.js';
import { HANDSHAKE_TIMEOUT_MS } from '../../runtime/protocol/handshake.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { checkAnnouncement, type Announcement, type BeamTiming, type Finder } from './announcement.js';
import { HubChannel } from './hub-channel.js';

/** Which hub a `HubMember` joins. */
export interface HubMemberOptions extends BeamTiming {
  readonly url: string;
  readonly secret: string;
  readonly open: OpenConnection;
  readonly log: Log;
  heard(kernel: Announcement): void;
}

/** Finds kernels through a hub, and joins it again with back-off whenever it is lost. */
export class HubMember implements Finder {
  readonly first: Promise<void>;
  readonly #options: HubMemberOptions;
  readonly #abort = new AbortController();
  readonly #ended: Promise<void>;
  #settleFirst!: () => void;
  #own: Announcement | null = null;
  #channel: HubChannel | undefined;
  #failures = 0;
  /** What the log last said of the hub. */
  #state: string | undefined;

  constructor(options: HubMemberOptions) {
    this.#options = options;
    this.first = new Promise((resolve) => (this.#settleFirst = resolve));
    this.#ended = this.#run();
  }

  announce(own: Announcement): void {
    this.#own = own;
    this.#channel?.send(own);
  }

  close(reason: string): Promise<void> {
    this.#abort.abort();
    this.#channel?.close(reason);
    return this.#ended;
  }

  async #run(): Promise<void> {
    const { signal } = this.#abort;
    while (!signal.aborted) {
      const problem = messageOf(await this.#attend().catch((error: unknown) => error));
      this.#settleFirst();
      this.#say('warn', `cannot use the discovery hub at ${this.#options.url}: ${problem}; still trying`);
      await sleep(backOffMs(this.#failures++), undefined, { signal }).catch(() => undefined);
    }
  }

  /** Stays with the hub for as long as it can, and gives the cause of the end. */
  async #attend(): Promise<SenError> {
    const { url, secret, open, periodMs, lifeMs } = this.#options;
    const connection = await open(url + HUB_PATH, this.#abort.signal);
    const ask = (): void => channel.send(this.#own);
    const channel = new HubChannel(connection, 'member', secret, { opened: ask, message: (list) => this.#read(list) });
    channel.patienceMs = lifeMs;
    this.#channel = channel;
    if (this.#abort.signal.aborted) channel.close('the kernel has stopped');
    // Until it has our announcement, the hub does not know our period and allows only a handshake's time.
    const timer = setInterval(ask, Math.min(periodMs, HANDSHAKE_TIMEOUT_MS / 2));
    const cause = await channel.closed;
    clearInterval(timer);
    await connection.released;
    return cause;
  }

  #read(list: unknown): void {
    if (!Array.isArray(list)) throw new SenError('protocol', 'expected a list of announcements');
    for (const kernel of list) this.#options.heard(checkAnnouncement(kernel));
    this.#failures = 0;
    this.#say('info', `joined the discovery hub at ${this.#options.url}`);
    this.#settleFirst();
  }

  #say(level: 'info' | 'warn', state: string): void {
    if (state !== this.#state && !this.#abort.signal.aborted) this.#options.log[level](state);
    this.#state = state;
  }
}
