import { isMismatch } from '../../runtime/client/dialer.js';
import type { Log } from '../../runtime/object/api.js';
import { handshake, linkTo } from '../../runtime/protocol/handshake.js';
import type { Router } from '../../runtime/protocol/router.js';
import type { PeerInfo } from '../../runtime/protocol/transport.js';
import { SenError } from '../../runtime/types/errors.js';
import { LinkReport } from '../ether/link-report.js';
import type { Channel } from './channel.js';
import type { SwitchboardOptions } from './switchboard.js';

/** How long a kernel with another secret or version is left alone. */
const SHUN_MS = 30_000;

/** Makes a link of each channel whose other side proves the secret. */
export class Linker implements SwitchboardOptions {
  readonly timeout: bigint;
  readonly #router: Router;
  readonly #secret: string;
  readonly #log: Log;
  readonly #report: LinkReport;
  readonly #shunned = new Set<string>();
  readonly #attempts = new Set<Promise<void>>();

  constructor(router: Router, secret: string, log: Log) {
    this.timeout = router.limits.linkTimeout;
    this.#router = router;
    this.#secret = secret;
    this.#log = log;
    this.#report = new LinkReport(log);
  }

  wants(peer: string): boolean {
    return !this.#shunned.has(peer) && !linkTo(this.#router, peer);
  }

  opened(channel: Channel, side: 'dialer' | 'listener'): void {
    const attempt = this.#link(channel, side).finally(() => this.#attempts.delete(attempt));
    this.#attempts.add(attempt);
  }

  /** Resolves when the links that have been begun are ready, or have failed. */
  async settled(): Promise<void> {
    await Promise.all(this.#attempts);
  }

  async #link(channel: Channel, side: 'dialer' | 'listener'): Promise<void> {
    const identified = ({ id, role }: PeerInfo): void => {
      if (id !== channel.peer || role !== 'kernel') throw new SenError('not-found', 'not the announced kernel');
      channel.isTrusted = true;
    };
    try {
      const link = await handshake(channel, { side, secret: this.#secret, router: this.#router, identified });
      this.#report.linked(link);
      await link.ready;
    } catch (error) {
      if (!(error instanceof SenError)) throw error;
      if (!isMismatch(error)) return this.#log.debug(`cannot link to ${channel.peer}: ${error.message}`);
      this.#report.refused('a kernel on NATS', error);
      this.#shunned.add(channel.peer);
      setTimeout(() => this.#shunned.delete(channel.peer), SHUN_MS).unref();
    }
  }
}
