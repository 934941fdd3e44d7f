import type { Inspector } from '../../../../runtime/bus/inspection.js';
import { openBrowserSocket } from '../../../../runtime/client/browser-socket.js';
import { Dialer } from '../../../../runtime/client/dialer.js';
import { Session } from '../../../../runtime/client/session.js';
import type { Log } from '../../../../runtime/object/api.js';
import { passOf, Route, type KernelList } from '../../routes.js';

/** `waiting` is for a server that has no kernel to show. `refused` is for one that does not know this page's key. */
export type UplinkState = 'connecting' | 'live' | 'waiting' | 'lost' | 'refused';

const POLL_MS = 1000;
const PATIENCE_MS = 10_000;

/** Asks the server which kernels there are. */
export async function askForKernels(key: string): Promise<KernelList | 'refused' | 'lost'> {
  try {
    const headers = { Authorization: `Bearer ${passOf(key)}` };
    const response = await fetch(Route.kernels, { headers, signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.status === 401) return 'refused';
    return response.ok ? ((await response.json()) as KernelList) : 'lost';
  } catch {
    return 'lost';
  }
}

/** Keeps the page linked to each kernel that its server lists. */
export class Uplink {
  readonly inspector: Inspector;
  /** Why the last link ended. */
  reason = '';
  readonly #session: Session;
  readonly #gateway: boolean;
  readonly #dialled = new Set<string>();
  #answer: KernelList | 'refused' | 'lost';
  #wasLinked = false;

  constructor(key: string, first: KernelList) {
    this.#answer = first;
    this.#gateway = first.gateway;
    const options = { secret: key, open: openBrowserSocket, log: LOG };
    const session = (this.#session = new Session(first.gateway ? 'gateway-client' : 'client', options));
    session.router.linkListeners.add((link) => {
      if (!session.router.links.has(link)) return;
      this.#wasLinked = true;
      void link.closed.then((reason) => (this.reason = reason));
    });
    // Through a gateway the page takes that kernel's place, so that its `local` keeps its name.
    this.inspector = {
      ...session.inspector,
      get self() {
        const [gateway] = first.gateway ? session.router.links : [];
        return gateway?.node ?? session.inspector.self;
      },
    };
    void this.#follow(key);
  }

  get state(): UplinkState {
    if (this.#session.router.links.size > 0) return 'live';
    if (typeof this.#answer === 'string') return this.#answer;
    if (this.#answer.ids.length === 0 && !this.#gateway) return 'waiting';
    return this.#wasLinked ? 'lost' : 'connecting';
  }

  /** The names of the kernels that the page has a link to. */
  get kernelNames(): string[] {
    return [...this.#session.router.links].map(({ peer }) => peer.appName).sort();
  }

  async #follow(key: string): Promise<void> {
    for (;;) {
      if (typeof this.#answer !== 'string') {
        // A session cannot change its role, and the other kind of server has taken the port.
        if (this.#answer.gateway !== this.#gateway) return location.reload();
        for (const id of this.#answer.ids) if (!this.#dialled.has(id)) this.#dial(id);
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      this.#answer = await askForKernels(key);
    }
  }

  // The next answer starts another attempt, if the kernel is still there.
  #dial(id: string): void {
    const url = new URL(Route.link + id, location.href).href.replace(/^http/, 'ws');
    this.#dialled.add(id);
    void new Dialer({ id, url, stillWanted: () => false }, this.#session).ended.then(() => this.#dialled.delete(id));
  }
}

// The client warns of each value that it misses, which is no news to a page that samples.
const quiet = (): void => undefined;
const LOG: Log = {
  trace: quiet,
  debug: quiet,
  info: quiet,
  warn: quiet,
  error: console.error,
  critical: console.error,
};
