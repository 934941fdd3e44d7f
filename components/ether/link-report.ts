import { isMismatch } from '../../runtime/client/dialer.js';
import type { Log } from '../../runtime/object/api.js';
import type { Link } from '../../runtime/protocol/link.js';
import type { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';

const MAX_WARNINGS_PER_PERIOD = 10;
const PERIOD_MS = 10 * 60 * 1000;

/** Tells the log what happens to links, without letting a stranger or a retry fill it. */
export class LinkReport {
  readonly #log: Log;
  readonly #warned = new Set<string>();
  #periodStart = performance.now();

  constructor(log: Log) {
    this.#log = log;
  }

  linked(link: Link): void {
    const { role, appName } = link.peer;
    const level = role === 'kernel' ? 'info' : 'debug';
    const who = role === 'kernel' ? `the kernel "${printable(appName)}"` : 'a client';
    this.#log[level](`linked to ${who}`);
    void link.closed.then((reason) => this.#log[level](`the link to ${who} ended: ${reason}`));
  }

  /** A connection to us failed. */
  refused(from: string, error: SenError): void {
    this.warnOnce(`refused a connection from ${from}: ${error.message}`);
  }

  /** Warns of something that others can cause at any rate. */
  warnOnce(message: string): void {
    if (performance.now() - this.#periodStart > PERIOD_MS) {
      this.#periodStart = performance.now();
      this.#warned.clear();
    }
    if (this.#warned.has(message) || this.#warned.size >= MAX_WARNINGS_PER_PERIOD) {
      this.#log.debug(message);
    } else {
      this.#warned.add(message);
      this.#log.warn(message);
    }
  }

  /** Dialling one of `peers`, or the hub, failed. */
  peerFailed(error: SenError): void {
    this.#log.warn(`${error.message}; still trying`);
  }

  /** Dialling a kernel of this machine failed. Unless it refused us, it has most likely just stopped. */
  neighbourFailed(error: SenError): void {
    this.#log[isMismatch(error) ? 'warn' : 'debug'](error.message);
  }
}
