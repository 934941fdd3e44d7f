import type { ByteReader } from '../types/byte-reader.js';
import { concatBytes } from '../types/byte-writer.js';
import { message, Message } from './messages.js';
import type { PeerInfo, Transport, TransportListener } from './transport.js';
import type { Wire } from './wire.js';

const MOST_TUNNELS = 4096;
const ROLES: readonly string[] = ['kernel', 'client', 'gateway-client', 'thread'];

/** Who is at the other end of a tunnel. */
export interface TunnelEnd {
  readonly peer: PeerInfo;
  /** Whether it sees the `local` session of the kernel that opened the tunnel. */
  readonly seesLocal: boolean;
}

/**
 * The transports that run inside one link. A kernel joins two of them to be the gateway between two peers, which then
 * speak the whole protocol with each other: the gateway decodes nothing.
 */
export class Tunnels {
  readonly #wire: Wire;
  readonly #accept: (transport: Transport, far: TunnelEnd) => void;
  /** Each side gives even ids to the tunnels that it opens, and knows the other side's by that id plus one. */
  readonly #open = new Map<number, { listener?: TransportListener }>();
  #lastId = 0;

  constructor(wire: Wire, accept: (transport: Transport, far: TunnelEnd) => void) {
    this.#wire = wire;
    this.#accept = accept;
  }

  /** Opens a tunnel, at whose other end `peer` appears. */
  open({ peer: { id, appName, role }, seesLocal }: TunnelEnd): Transport {
    this.#lastId += 2;
    const transport = this.#transport(this.#lastId);
    this.#wire.send(message(Message.tunnelOpen, this.#lastId, id, appName, role, +seesLocal));
    return transport;
  }

  read(tag: number, reader: ByteReader): void {
    const theirId = reader.varint();
    const id = theirId % 2 === 0 ? theirId + 1 : theirId - 1;
    if (tag === Message.tunnelData) return this.#open.get(id)?.listener?.message(reader.raw(reader.remaining));
    if (tag === Message.tunnelClose) return this.#end(id, reader.string());
    const peer = { id: reader.string(), appName: reader.string(), role: reader.string() };
    if (id % 2 === 0 || this.#open.has(id) || !ROLES.includes(peer.role)) reader.fail('a tunnel is malformed');
    if (this.#open.size >= MOST_TUNNELS) reader.fail(`a link has at most ${MOST_TUNNELS} tunnels`);
    const seesLocal = reader.varint() !== 0;
    this.#accept(this.#transport(id), { peer: peer as PeerInfo, seesLocal });
  }

  closeAll(reason: string): void {
    for (const id of this.#open.keys()) this.#end(id, reason);
  }

  #transport(id: number): Transport {
    const end: { listener?: TransportListener } = {};
    const prefix = message(Message.tunnelData, id).slice();
    this.#open.set(id, end);
    return {
      neverSilent: true,
      listen: (listener) => void (end.listener = listener),
      send: (head, body) => {
        if (!this.#open.has(id)) return;
        if (body) this.#wire.send(concatBytes([prefix, head]), body);
        else this.#wire.send(prefix, head);
      },
      close: (reason) => {
        if (this.#open.has(id)) this.#wire.send(message(Message.tunnelClose, id, reason));
        this.#end(id, reason);
      },
    };
  }

  #end(id: number, reason: string): void {
    const end = this.#open.get(id);
    this.#open.delete(id);
    end?.listener?.closed(reason);
  }
}

/** Passes all that one transport receives to the other, both ways. `ended` is called once, when they have closed. */
export function splice(a: Transport, b: Transport, ended: () => void): void {
  a.listen({ message: (bytes) => b.send(bytes), closed: (reason) => b.close(reason) });
  b.listen({
    message: (bytes) => a.send(bytes),
    closed(reason) {
      a.close(reason);
      ended();
    },
  });
}
