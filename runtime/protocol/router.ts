import { Hub } from '../bus/hub.js';
import type { Log } from '../object/api.js';
import { Listeners } from '../object/listeners.js';
import { SenError } from '../types/errors.js';
import type { Limits } from '../types/limits.js';
import { Link, type LinkTerms } from './link.js';
import { isClient, kernelIdOf, type PeerInfo, type Transport } from './transport.js';
import { splice, type TunnelEnd } from './tunnels.js';

/** Keeps two peers that cannot get on with each other from costing all our time. */
const REINTRODUCE_MS = 100;

/** A process's or a thread's hub, with its links to the others. */
export class Router extends Hub {
  declare readonly self: PeerInfo;
  /** Hear of each new link, before its first message. Those through tunnels count too. */
  readonly linkListeners = new Listeners<(link: Link) => void>();
  readonly #direct = new Set<Link>();
  readonly #all = new Set<Link>();
  #closedBecause: string | undefined;

  constructor(self: PeerInfo, log: Log, limits?: Limits) {
    super(self, log, limits);
  }

  /** The direct links. Those that run through a gateway, or to another kernel's threads, are not among them. */
  get links(): ReadonlySet<Link> {
    return this.#direct;
  }

  get isClosed(): boolean {
    return this.#closedBecause !== undefined;
  }

  /** Whether a peer is this kernel's own thread or, in a thread, its kernel or another of its threads. */
  isFamily(peer: PeerInfo): boolean {
    return kernelIdOf(peer) === kernelIdOf(this.self);
  }

  /** Starts the peer protocol on a transport whose handshake has succeeded. */
  attach(transport: Transport, peer: PeerInfo): Link {
    const seesLocal = this.isFamily(peer) || (this.self.role === 'kernel' && isClient(peer));
    const showsLocal = this.isFamily(peer) || (isClient(this.self) && peer.role === 'kernel');
    return this.#open(transport, peer, { seesLocal, showsLocal }, true);
  }

  /** Closes every link, and any that comes later. */
  close(reason: string): void {
    this.#closedBecause = reason;
    for (const link of this.#direct) link.close(reason);
  }

  #open(
    transport: Transport,
    peer: PeerInfo,
    terms: Pick<LinkTerms, 'seesLocal' | 'showsLocal' | 'within'>,
    direct: boolean,
  ): Link {
    const link: Link = new Link(this, transport, peer, {
      ...terms,
      acceptTunnel: (tunnel, far) => this.#acceptTunnel(link, tunnel, far),
      closed: () => {
        this.#direct.delete(link);
        this.#all.delete(link);
      },
    });
    const others = [...this.#all];
    this.#all.add(link);
    if (direct) this.#direct.add(link);
    link.start(() => {
      for (const other of others)
        if (this.#needUs(link, other) || this.#needUs(other, link)) this.#introduce(link, other);
      this.linkListeners.each((listener) => listener(link));
    });
    if (this.#closedBecause !== undefined) link.close(this.#closedBecause);
    return link;
  }

  // A thread takes whomever its kernel brings. Any kernel may bring its own threads, and a gateway one hop more.
  #acceptTunnel(via: Link, transport: Transport, { peer, seesLocal }: TunnelEnd): Link {
    const isThreadOfVia = peer.role === 'thread' && kernelIdOf(peer) === via.peer.id;
    const fromOwnKernel = this.isFamily(via.peer);
    const isGatewayHop = this.#direct.has(via) && peer.role !== 'thread' && !this.isFamily(peer);
    if (via.peer.role !== 'kernel' || !(isThreadOfVia || fromOwnKernel || isGatewayHop)) {
      throw new SenError('protocol', `${via.peer.appName} may not open that tunnel`);
    }
    const sight = { seesLocal: fromOwnKernel && seesLocal, showsLocal: isThreadOfVia && via.showsLocal };
    // A thread or a client has one link for all its peers, and relies on the kernel at its other end anyway.
    const standsAlone = fromOwnKernel || isClient(this.self);
    return this.#open(transport, peer, standsAlone ? sight : { ...sight, within: via.allowances }, false);
  }

  /** Whether the peer of `a` reaches that of `b` through this kernel. */
  #needUs(a: Link, b: Link): boolean {
    if (this.self.role !== 'kernel') return false;
    // Both kernels could join two threads of theirs, so only the one with the lower id does.
    if (this.isFamily(a.peer)) return b.peer.role !== 'thread' || this.self.id <= kernelIdOf(b.peer);
    return a.peer.role === 'gateway-client' && b.peer.role === 'kernel' && this.#direct.has(a) && this.#direct.has(b);
  }

  // Nobody dials a tunnel, so one that closes between two living links is opened again from here.
  #introduce(a: Link, b: Link): void {
    const bothLive = (): boolean => this.#all.has(a) && this.#all.has(b) && !a.wire.isClosed && !b.wire.isClosed;
    splice(a.tunnels.open(b), b.tunnels.open(a), () => {
      if (bothLive()) setTimeout(() => bothLive() && this.#introduce(a, b), REINTRODUCE_MS);
    });
  }
}
