import { kernelUrl } from '../../runtime/client/connection.js';
import type { Session } from '../../runtime/client/session.js';
import { KernelDirectory } from '../../runtime/node/kernel-directory.js';
import { handshake, linkTo, type Speaker } from '../../runtime/protocol/handshake.js';
import type { PeerInfo, Transport } from '../../runtime/protocol/transport.js';
import { splice } from '../../runtime/protocol/tunnels.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import type { Kernels } from './page-server.js';
import type { KernelList } from './routes.js';

/**
 * Gives a page its own link to each kernel that `sen explorer` has joined. The page proves its key to the relay, and
 * the relay the secret to the kernel, each under the other's name. From then on it only passes bytes.
 */
export class Relay implements Kernels {
  readonly #session: Session;
  readonly #gatewayUrl: string | undefined;

  constructor(session: Session, gatewayUrl: string | undefined) {
    this.#session = session;
    this.#gatewayUrl = gatewayUrl === undefined ? undefined : kernelUrl(gatewayUrl);
  }

  list(): KernelList {
    return { gateway: this.#gatewayUrl !== undefined, ids: [...this.#session.router.links].map(({ peer }) => peer.id) };
  }

  speakerFor(id: string): Speaker<void> | undefined {
    const kernel = linkTo(this.#session.router, id)?.peer;
    if (!kernel) return undefined;
    return standIn(kernel, (page, peer) => {
      this.#join(page, peer, id).catch((error: unknown) => page.close(`cannot reach the kernel: ${messageOf(error)}`));
    });
  }

  async #join(page: Transport, pageInfo: PeerInfo, id: string): Promise<void> {
    const abandoned = new AbortController();
    const early: Uint8Array[] = [];
    page.listen({ message: (bytes) => early.push(bytes), closed: () => abandoned.abort() });
    const url = this.#gatewayUrl ?? new KernelDirectory().list().find((entry) => entry.id === id)?.url;
    if (url === undefined) throw new SenError('not-found', 'it has stopped');
    await handshake(await this.#session.open(url, abandoned.signal), {
      side: 'dialer',
      secret: this.#session.secret,
      identified(peer) {
        if (peer.id !== id) throw new SenError('not-found', 'another kernel has taken its port');
      },
      router: standIn(pageInfo, (kernel) => {
        if (abandoned.signal.aborted) return kernel.close('the page has gone');
        for (const bytes of early.splice(0)) kernel.send(bytes);
        splice(page, kernel, () => undefined);
      }),
    });
  }
}

function standIn(self: PeerInfo, attach: Speaker<void>['attach']): Speaker<void> {
  return { self, links: new Set(), attach };
}
