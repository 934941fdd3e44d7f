import type { AddressInfo, Socket } from 'node:net';
import { HUB_PATH, isLoopback, isWildcard, plainAddress } from '../../runtime/node/addresses.js';
import { SocketServer, type Arrival, type SocketServerOptions } from '../../runtime/node/socket-server.js';
import { SenError } from '../../runtime/types/errors.js';
import { checkAnnouncement, MAX_ANNOUNCEMENTS, type Announcement } from './announcement.js';
import { HubChannel } from './hub-channel.js';

/** Where a hub listens, and whom it lets in. */
export interface DiscoveryHubOptions extends Omit<SocketServerOptions, 'allowedOrigins'> {
  readonly secret: string;
}

interface Member {
  readonly channel: HubChannel;
  readonly socket: Socket;
  readonly from: string;
  announced?: { readonly kernel: Announcement; readonly until: number };
}

const MAX_UNSENT_BYTES = 1024 * 1024;

/** Tells the kernels that connect to it where the others listen. No object passes through it, and it stores nothing. */
export class DiscoveryHub {
  readonly #options: DiscoveryHubOptions;
  readonly #server: SocketServer;
  readonly #members = new Set<Member>();

  constructor(options: DiscoveryHubOptions) {
    this.#options = options;
    this.#server = new SocketServer({ ...options, allowedOrigins: [] }, (arrival) => this.#admit(arrival));
  }

  listen(): Promise<AddressInfo> {
    return this.#server.listen();
  }

  async close(reason: string): Promise<void> {
    const closed = this.#server.close();
    for (const { channel } of this.#members) channel.close(reason);
    await closed;
  }

  #admit(arrival: Arrival): void {
    const { connection, socket, from, path } = arrival;
    if (path !== HUB_PATH) return connection.close("protocol: that is the port of a discovery hub, not a kernel's");
    const channel = new HubChannel(connection, 'hub', this.#options.secret, {
      message: (value) => {
        if (!this.#members.has(member)) {
          if (this.#members.size >= MAX_ANNOUNCEMENTS) {
            throw new SenError('limit-exceeded', `a hub takes at most ${MAX_ANNOUNCEMENTS} kernels`);
          }
          this.#members.add(member);
          arrival.proven();
        }
        if (value !== null) this.#note(member, checkAnnouncement(value));
        this.#tell(member, this.#members);
      },
    });
    const member: Member = { channel, socket, from };
    void channel.closed.then((error) => {
      this.#members.delete(member);
      if (error.code !== 'unreachable') this.#options.refused(from, error);
    });
  }

  #note(member: Member, kernel: Announcement): void {
    const isNew = !member.announced;
    member.announced = { kernel, until: performance.now() + kernel.lifeMs };
    member.channel.patienceMs = kernel.lifeMs;
    if (isNew) for (const other of this.#members) if (other !== member) this.#tell(other, [member]);
  }

  #tell(reader: Member, about: Iterable<Member>): void {
    if (reader.socket.writableLength > MAX_UNSENT_BYTES) {
      return reader.channel.close('limit-exceeded: it does not read what the hub sends');
    }
    reader.channel.send([...about].flatMap((member) => (member === reader ? [] : (seenBy(reader, member) ?? []))));
  }
}

/** A member's announcement with an address at which `reader` can dial it, if there is one. */
function seenBy(reader: Member, { announced, from }: Member): Announcement | undefined {
  if (!announced || announced.until < performance.now()) return undefined;
  const { kernel } = announced;
  if (isLoopback(kernel.host)) return reader.from === from ? kernel : undefined;
  if (!isWildcard(kernel.host)) return kernel;
  // One that came over loopback is on the hub's machine, so the reader reaches it where it reached the hub.
  return { ...kernel, host: isLoopback(from) ? plainAddress(reader.socket.localAddress ?? from) : from };
}
