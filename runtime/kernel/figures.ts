import type { ComponentState, PeerRole } from '../../gen/sen.kernel.js';
import { Link } from '../protocol/link.js';
import type { ComponentRunner } from './component-runner.js';

/** What one component has not got across one link. */
interface Lag {
  /** The peer of the kernel's link that carries it. */
  readonly peerId: string;
  readonly backlog: number;
  readonly drops: number;
}

/** What is measured of a component where it runs. A thread posts it to its kernel. */
export interface Measures {
  readonly counts: Readonly<
    Record<'cycles' | 'meanCycleTime' | 'worstCycleTime' | 'overruns' | 'errors' | 'missed', bigint>
  >;
  readonly lags: readonly Lag[];
}

/** The values of a `ComponentStatus`. */
export type ComponentFigures = Measures['counts'] & {
  readonly component: string;
  readonly thread: boolean;
  readonly state: ComponentState;
};

/** The values of a `LinkStatus`. */
export type LinkFigures = Readonly<
  Record<'roundTrip' | 'bytesSent' | 'bytesReceived' | 'backlog' | 'drops', bigint>
> & {
  readonly peer: string;
  readonly peerId: string;
  readonly role: PeerRole;
};

/** How a whole kernel is doing. */
export interface Figures {
  /** In the order in which they start, and always all of them. */
  readonly components: readonly ComponentFigures[];
  readonly links: ReadonlyMap<Link, LinkFigures>;
}

/** The measures of a component that has not started. */
export const NO_MEASURES: Measures = {
  counts: { cycles: 0n, meanCycleTime: 0n, worstCycleTime: 0n, overruns: 0n, errors: 0n, missed: 0n },
  lags: [],
};

/** Reads a component's counters, and starts a new period of its cycle times. */
export function measure({ meter, participant, surroundings }: ComponentRunner): Measures {
  const { meanMs, worstMs } = meter.takeTimes();
  const counts = {
    cycles: BigInt(meter.cycles),
    meanCycleTime: nanoseconds(meanMs),
    worstCycleTime: nanoseconds(worstMs),
    overruns: BigInt(meter.overruns),
    errors: BigInt(participant.userCode.errorCount),
    missed: BigInt(participant.missed),
  };
  const lags = [...participant.recipients].flatMap(({ contact: { route }, backlog, drops }) => {
    if (!(route instanceof Link) || backlog + drops === 0) return [];
    // Another kernel's threads are reached over the link to that kernel.
    return { peerId: surroundings.router.isFamily(route.peer) ? route.peer.id : route.node.id, backlog, drops };
  });
  return { counts, lags };
}

/** The figures of a link, with what all the kernel's components have waiting for it. */
export function linkFigures(link: Link, lags: readonly Lag[]): LinkFigures {
  const { peer, wire } = link;
  const own = lags.filter(({ peerId }) => peerId === peer.id);
  return {
    peer: link.peerName,
    peerId: peer.id,
    role: peer.role === 'gateway-client' ? 'gatewayClient' : peer.role,
    roundTrip: nanoseconds(wire.roundTripMs),
    bytesSent: BigInt(wire.bytesSent),
    bytesReceived: BigInt(wire.bytesReceived),
    backlog: BigInt(own.reduce((sum, { backlog }) => sum + backlog, 0)),
    drops: BigInt(own.reduce((sum, { drops }) => sum + drops, 0)),
  };
}

function nanoseconds(milliseconds: number): bigint {
  return BigInt(Math.round(milliseconds * 1e6));
}
