import { handshake, linkTo } from '../protocol/handshake.js';
import type { Link } from '../protocol/link.js';
import type { Router } from '../protocol/router.js';
import type { PeerInfo } from '../protocol/transport.js';
import { messageOf, SenError } from '../types/errors.js';
import type { Connection, OpenConnection } from './connection.js';

/** What all the dialers of one kernel or client share. */
export interface DialContext {
  readonly router: Router;
  readonly secret: string;
  readonly open: OpenConnection;
  /** Hears of each new link. */
  linked(link: Link): void;
  /** Hears why an attempt failed, unless the one before it failed alike. */
  failed(error: SenError): void;
}

/** Whom a dialer calls. */
export interface DialTarget {
  readonly url: string;
  /** The id of the kernel that must answer. Without it any kernel may. */
  readonly id?: string;
  /** Asked before each further attempt, with the error of the last. `false` ends the dialer. */
  stillWanted?(error: SenError | undefined): boolean;
}

const FIRST_DELAY_MS = 50;
const MAX_DELAY_MS = 3000;

/** The wait after that many failures in a row. It is partly random, so that peers do not all return at once. */
export function backOffMs(failures: number): number {
  return Math.min(FIRST_DELAY_MS * 2 ** failures, MAX_DELAY_MS) * (1 - Math.random() / 2);
}

/** Whether a dial failed for a reason that waiting will not mend: another secret or another protocol. */
export function isMismatch({ code }: SenError): boolean {
  return code === 'unauthorized' || code === 'protocol';
}

/** Keeps a link to one URL: it dials, and dials again with back-off whenever there is none. */
export class Dialer {
  /** The outcome of the first attempt: its error, or nothing once the link is ready. */
  readonly first: Promise<SenError | undefined>;
  /** Resolves when the dialer has ended and holds no socket. */
  readonly ended: Promise<void>;
  readonly #target: DialTarget;
  readonly #context: DialContext;
  readonly #abort = new AbortController();
  #settleFirst!: (error: SenError | undefined) => void;
  #connection: Connection | undefined;
  #link: Link | undefined;
  #peerId: string | undefined;
  #wake: (() => void) | undefined;

  constructor(target: DialTarget, context: DialContext) {
    this.#target = target;
    this.#context = context;
    this.#peerId = target.id;
    this.first = new Promise((resolve) => (this.#settleFirst = resolve));
    this.ended = this.#run();
  }

  /** Stops dialling, and closes the link if this dialer made it. */
  close(reason: string): Promise<void> {
    this.#abort.abort();
    this.#link?.close(reason);
    this.#connection?.close(reason);
    this.#wake?.();
    return this.ended;
  }

  get #closed(): boolean {
    return this.#abort.signal.aborted;
  }

  async #run(): Promise<void> {
    let failures = 0;
    let error: SenError | undefined;
    do {
      const previous = error;
      error = this.#existingLink() ? undefined : await this.#attempt();
      if (this.#peerId === this.#context.router.self.id) break;

      // The other kernel may have dialled us meanwhile; its link serves as well as ours.
      const link = this.#link ?? this.#existingLink();
      if (link) {
        error = undefined;
        if ((await this.#hold(link)) > MAX_DELAY_MS) failures = 0;
      } else if (error) {
        this.#settleFirst(error);
        // Once the peer is known, 'not-allowed' means that it chose another connection, which is about to arrive.
        const duplicate = error.code === 'not-allowed' && this.#connection !== undefined;
        if (!this.#closed && !duplicate && error.message !== previous?.message) this.#context.failed(error);
      }
      await this.#release();
      await this.#pause(backOffMs(failures++));
    } while (!this.#closed && (this.#target.stillWanted?.(error) ?? true));
    this.#settleFirst(error);
    await this.#release();
  }

  #existingLink(): Link | undefined {
    return this.#peerId === undefined ? undefined : linkTo(this.#context.router, this.#peerId);
  }

  async #attempt(): Promise<SenError | undefined> {
    const { router, secret, open } = this.#context;
    const { url } = this.#target;
    try {
      this.#connection = await open(url, this.#abort.signal);
      if (this.#closed) this.#connection.close('the dialer stopped');
      const identified = (peer: PeerInfo): void => this.#identified(peer);
      this.#link = await handshake(this.#connection, { side: 'dialer', secret, router, identified });
      this.#context.linked(this.#link);
      return undefined;
    } catch (error) {
      const { code, cause } = error instanceof SenError ? error : { code: 'unreachable' as const, cause: error };
      return new SenError(code, `cannot link to ${url}: ${messageOf(error)}`, cause ? { cause } : undefined);
    }
  }

  #identified(peer: PeerInfo): void {
    // Whoever took over a dead kernel's port must not be able to pass our proof on to a living one.
    if (this.#target.id !== undefined && peer.id !== this.#target.id) {
      throw new SenError('not-found', 'another kernel than the advertised one listens there');
    }
    this.#peerId = peer.id;
  }

  /** Waits for the end of a link, and gives the milliseconds that it lasted. */
  async #hold(link: Link): Promise<number> {
    const since = performance.now();
    void link.ready.then(() => this.#settleFirst(undefined));
    await this.#wait((done) => void link.closed.then(done));
    return performance.now() - since;
  }

  async #release(): Promise<void> {
    await this.#connection?.released;
    this.#connection = undefined;
    this.#link = undefined;
  }

  async #pause(ms: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    await this.#wait((done) => (timer = setTimeout(done, ms)));
    clearTimeout(timer);
  }

  async #wait(start: (done: () => void) => unknown): Promise<void> {
    if (this.#closed) return;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      start(resolve);
    });
  }
}

/** The errors of the dialers' first attempts. One that takes longer than `ms` is not waited for, and goes on. */
export async function firstErrors(dialers: Iterable<Pick<Dialer, 'first'>>, ms: number): Promise<SenError[]> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), ms)));
  const outcomes = await Promise.all([...dialers].map((dialer) => Promise.race([dialer.first, late])));
  clearTimeout(timer);
  return outcomes.filter((error) => error !== undefined);
}
