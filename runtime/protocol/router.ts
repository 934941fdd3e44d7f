import { Hub } from '../bus/hub.js';
import type { Log } from '../object/api.js';
import { SenError } from '../types/errors.js';
import type { Limits } from '../types/limits.js';
import { Link } from './link.js';
import type { PeerInfo, Transport } from './transport.js';
import { splice } from './tunnels.js';

/** A process's hub, with its links to other processes. */
export class Router extends Hub {
  declare readonly self: PeerInfo;
  readonly #links = new Set<Link>();
  #closedBecause: string | undefined;

  constructor(self: PeerInfo, log: Log, limits?: Limits) {
    super(self, log, limits);
  }

  /** The direct links. Those that run through a gateway are not among them. */
  get links(): ReadonlySet<Link> {
    return this.#links;
  }

  /** Starts the peer protocol on a transport whose handshake has succeeded. */
  attach(transport: Transport, peer: PeerInfo): Link {
    const isKernel = this.self.role === 'kernel';
    const link: Link = new Link(this, transport, peer, {
      seesLocal: isKernel && peer.role !== 'kernel',
      showsLocal: !isKernel && peer.role === 'kernel',
      acceptTunnel: (tunnel, far) => (peer.role === 'kernel' ? this.#attachTunnel(tunnel, far) : refuseTunnel()),
      closed: () => this.#links.delete(link),
    });
    const others = [...this.#links];
    this.#links.add(link);
    link.start(() => {
      if (isKernel) for (const other of others) introduce(link, other);
    });
    if (this.#closedBecause !== undefined) link.close(this.#closedBecause);
    return link;
  }

  /** Closes every link, and any that comes later. */
  close(reason: string): void {
    this.#closedBecause = reason;
    for (const link of this.#links) link.close(reason);
  }

  // What is seen through a gateway is one hop deep, and never `local`.
  #attachTunnel(transport: Transport, peer: PeerInfo): Link {
    const link = new Link(this, transport, peer, {
      seesLocal: false,
      showsLocal: false,
      acceptTunnel: refuseTunnel,
      closed() {},
    });
    link.start(() => {});
    return link;
  }
}

/** Joins a gateway's client to a kernel that the gateway is linked to. */
function introduce(a: Link, b: Link): void {
  const roles = [a.peer.role, b.peer.role];
  if (roles.includes('kernel') && roles.includes('gateway-client'))
    splice(a.tunnels.open(b.peer), b.tunnels.open(a.peer));
}

function refuseTunnel(): never {
  throw new SenError('protocol', 'only a kernel with a direct link may open a tunnel');
}
