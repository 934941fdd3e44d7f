import { Dialer, isMismatch, type DialContext } from '../../runtime/client/dialer.js';
import { isLoopback, socketUrl } from '../../runtime/node/addresses.js';
import { openNodeSocket } from '../../runtime/node/node-socket.js';
import type { Log } from '../../runtime/object/api.js';
import { linkTo } from '../../runtime/protocol/handshake.js';
import { MAX_ANNOUNCEMENTS, type Announcement } from './announcement.js';
import type { LinkReport } from './link-report.js';

/** Whom a roster dials, and how. */
export interface RosterOptions extends Pick<DialContext, 'router' | 'secret'> {
  readonly system: number;
  readonly ca: string | undefined;
  /** Whether this kernel has `tls`, and so sends nothing unencrypted to another machine. */
  readonly secure: boolean;
  /** The least time for which an announcement holds: a hub repeats them only as often as we ask. */
  readonly lifeMs: number;
  readonly report: LinkReport;
  readonly log: Log;
}

/** Dials the kernels that discovery has heard of, until their announcements expire. A link outlives its announcement. */
export class Roster {
  readonly #options: RosterOptions;
  readonly #entries = new Map<string, { dialer: Dialer; until: number }>();
  #closed = false;

  constructor(options: RosterOptions) {
    this.#options = options;
  }

  get dialers(): Dialer[] {
    return [...this.#entries.values()].map(({ dialer }) => dialer);
  }

  /** Takes an announcement whose signature has been checked. */
  heard(kernel: Announcement): void {
    const { router, system, secure, lifeMs, report } = this.#options;
    if (this.#closed || kernel.id === router.self.id || kernel.system !== system) return;
    const url = socketUrl(kernel.host, kernel.port, kernel.fingerprint !== undefined);
    const key = `${kernel.id} ${url}`;
    const until = performance.now() + Math.max(kernel.lifeMs, lifeMs);
    const known = this.#entries.get(key);
    if (known) {
      known.until = until;
    } else if (secure && kernel.fingerprint === undefined && !isLoopback(kernel.host)) {
      report.warnOnce(`not dialling ${url}: this kernel has "tls", and that one has none`);
    } else if (this.#entries.size >= MAX_ANNOUNCEMENTS) {
      report.warnOnce(`discovery has found more than ${MAX_ANNOUNCEMENTS} addresses, and passes over the rest`);
    } else {
      const dialer = this.#dial(kernel, url, () => performance.now() < (this.#entries.get(key)?.until ?? 0));
      this.#entries.set(key, { dialer, until });
      void dialer.ended.then(() => this.#entries.delete(key));
    }
  }

  async close(reason: string): Promise<void> {
    this.#closed = true;
    await Promise.all(this.dialers.map((dialer) => dialer.close(reason)));
  }

  #dial({ id, fingerprint }: Announcement, url: string, isAnnounced: () => boolean): Dialer {
    const { router, secret, ca, report, log } = this.#options;
    let wasLinked = false;
    const stillWanted = (error: unknown): boolean => {
      wasLinked ||= error === undefined;
      return isAnnounced();
    };
    return new Dialer(
      { id, url, stillWanted },
      {
        router,
        secret,
        open: (target, signal) => openNodeSocket(target, signal, { ca, fingerprint }),
        linked: (link) => report.linked(link),
        failed(error) {
          // One that we once reached has most likely stopped. One that we never did may be behind a firewall.
          if (isMismatch(error) || !(wasLinked || linkTo(router, id))) report.warnOnce(error.message);
          else log.debug(error.message);
        },
      },
    );
  }
}
