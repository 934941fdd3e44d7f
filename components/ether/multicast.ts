import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { isWildcard } from '../../runtime/node/addresses.js';
import { errnoOf } from '../../runtime/node/errno.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import type { Announcement, Finder } from './announcement.js';
import { decodeBeam, encodeBeam } from './beam.js';
import type { LinkReport } from './link-report.js';
import { networkDevices, type Device } from './network-devices.js';

/** Where a `Multicast` announces and listens. */
export interface MulticastOptions {
  readonly group: string;
  readonly port: number;
  /** The name or address of a network interface. Without it, all but loopback are used. */
  readonly device?: string;
  readonly periodMs: number;
  readonly secret: string;
  readonly report: LinkReport;
  heard(kernel: Announcement): void;
}

/** Finds the kernels of one network segment by signed datagrams to a multicast group. */
export class Multicast implements Finder {
  readonly first: Promise<void>;
  readonly #options: MulticastOptions;
  readonly #socket = createSocket({ type: 'udp4', reuseAddr: true });
  #own: Announcement | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** The round of beams under way. They go in turn, as the socket has one outgoing interface at a time. */
  #round = Promise.resolve();
  #closed = false;

  constructor(options: MulticastOptions) {
    this.#options = options;
    this.#socket.on('message', (datagram, { address }) => this.#receive(datagram, address));
    this.first = this.#open();
  }

  announce(own: Announcement): void {
    this.#own = own;
    this.#beat();
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#round;
    clearTimeout(this.#timer);
    await new Promise<void>((resolve) => this.#socket.close(resolve));
  }

  async #open(): Promise<void> {
    const { group, port, report } = this.#options;
    try {
      // Bound to the group, it gets no datagram that is routed to this host from afar. Windows does not allow that.
      await once(this.#socket.bind(port, process.platform === 'win32' ? undefined : group), 'listening');
    } catch (cause) {
      const why = errnoOf(cause) === 'EADDRINUSE' ? 'another program has the port to itself' : messageOf(cause);
      throw new SenError('start-failed', `discovery: cannot listen on ${group}, UDP port ${port}: ${why}`, { cause });
    }
    this.#socket.on('error', (error) => report.warnOnce(`multicast discovery fails: ${error.message}`));
    this.#beat();
  }

  #beat(): void {
    this.#round = this.#round.then(async () => {
      clearTimeout(this.#timer);
      if (this.#closed) return;
      try {
        await this.#useDevices();
      } catch (error) {
        this.#options.report.warnOnce(`multicast discovery fails: ${messageOf(error)}`);
      }
      this.#timer = setTimeout(() => this.#beat(), this.#options.periodMs);
    });
  }

  // They are listed anew each time, as cables are plugged in and addresses change.
  async #useDevices(): Promise<void> {
    const { device: wanted, report } = this.#options;
    const devices = networkDevices(wanted).filter(({ internal }) => wanted !== undefined || !internal);
    if (devices.length === 0)
      report.warnOnce(`multicast discovery waits for ${wanted ?? 'a network interface'} to come up`);
    for (const device of devices) {
      try {
        this.#join(device);
        await this.#send(device);
      } catch (error) {
        report.warnOnce(`multicast discovery fails on ${device.name}: ${messageOf(error)}`);
      }
    }
  }

  #join({ address }: Device): void {
    try {
      this.#socket.addMembership(this.#options.group, address);
    } catch (error) {
      // How POSIX, and how Windows, says that the socket is a member already.
      if (errnoOf(error) !== 'EADDRINUSE' && errnoOf(error) !== 'EADDRNOTAVAIL') throw error;
    }
  }

  async #send({ address }: Device): Promise<void> {
    if (!this.#own) return;
    const { group, port, secret } = this.#options;
    const beam = encodeBeam(isWildcard(this.#own.host) ? { ...this.#own, host: address } : this.#own, secret);
    this.#socket.setMulticastInterface(address);
    await promisify((done: (error: Error | null) => void) => this.#socket.send(beam, port, group, done))();
  }

  #receive(datagram: Buffer, from: string): void {
    try {
      const kernel = decodeBeam(datagram, this.#options.secret);
      if (kernel) this.#options.heard(kernel);
    } catch (error) {
      this.#options.report.warnOnce(`ignored an announcement from ${from}: ${messageOf(error)}`);
    }
  }
}
