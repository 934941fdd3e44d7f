import type { Cancel } from '../../runtime/object/api.js';
import type { ByteReader } from '../../runtime/types/byte-reader.js';
import { formatDuration } from '../../runtime/types/time-text.js';
import { Channel, type ChannelOwner } from './channel.js';
import { Groups } from './groups.js';
import { Outbox } from './outbox.js';
import { Packet } from './packets.js';
import type { Post } from './post.js';

const LONGEST_BEAT_MS = 1000;
const FEWEST_BEATS = 6;
const MOST_CHANNELS = 4096;
/** An id becomes part of a subject, where dots, spaces and wildcards have a meaning. */
const KERNEL_ID = /^[\w-]{1,64}$/;

/** What becomes of the channels. */
export interface SwitchboardOptions {
  /** The nanoseconds of silence after which a channel closes. */
  readonly timeout: bigint;
  /** Whether to open a channel to a kernel that has none. */
  wants(peer: string): boolean;
  /** Takes a new channel, and must listen to it at once. */
  opened(channel: Channel, side: 'dialer' | 'listener'): void;
}

/** Finds the other kernels on the subjects, and keeps a channel to each. Of two, the one with the lower id dials. */
export class Switchboard {
  readonly #post: Post;
  readonly #options: SwitchboardOptions;
  readonly #channels = new Map<string, Channel>();
  readonly #groups: Groups;
  readonly #owner: ChannelOwner;
  readonly #subscriptions: Cancel[];
  readonly #heartbeat: ReturnType<typeof setInterval>;

  constructor(post: Post, options: SwitchboardOptions) {
    this.#post = post;
    this.#options = options;
    this.#groups = new Groups(post);
    const outbox = new Outbox(this.#groups);
    this.#owner = {
      queued: (outgoing) => outbox.add(outgoing),
      joined: (channel, group) => this.#groups.joined(channel, group),
      closed: (channel) => {
        this.#channels.delete(channel.peer);
        this.#groups.remove(channel);
      },
    };
    this.#subscriptions = [
      post.hearOwn((reader) => this.#receive(reader, true)),
      post.hearAll((reader) => this.#receive(reader, false)),
    ];
    const timeoutMs = Number(options.timeout) / 1e6;
    const beats = Math.max(FEWEST_BEATS, Math.ceil(timeoutMs / LONGEST_BEAT_MS));
    this.#heartbeat = setInterval(() => this.#beat(beats), timeoutMs / beats);
  }

  /** After each new connection to a server: shows this kernel, and finds out which channels have lost something. */
  connected(): void {
    this.#post.announce();
    for (const channel of this.#channels.values()) channel.check();
  }

  close(reason: string): void {
    clearInterval(this.#heartbeat);
    for (const cancel of this.#subscriptions) cancel();
    for (const channel of this.#channels.values()) channel.close(reason);
  }

  // Beats are counted, not timed: after a stall of this process, the first timer must not blame the peers.
  #beat(mostSilentBeats: number): void {
    this.#post.announce();
    this.#groups.beat();
    for (const channel of this.#channels.values()) {
      if (channel.beat(mostSilentBeats) <= mostSilentBeats) continue;
      channel.close(`the peer has been silent for ${formatDuration(this.#options.timeout)}`);
    }
  }

  #receive(reader: ByteReader, isForUs: boolean): void {
    const header = readHeader(reader);
    if (!header || header.peer === this.#post.id) return;
    if (header.kind === Packet.here) return this.#met(header.peer, isForUs);
    if (!isForUs) return;
    const { kind, peer, session, number, previous, reason } = header;
    const known = this.#channels.get(peer);
    if (known?.session === session) {
      return kind === Packet.close ? known.end(reason) : known.receive(kind, number, previous, reader);
    }
    if (kind === Packet.close) return;
    if (previous !== 0 || peer > this.#post.id) return this.#post.refuse(peer, session, 'the peer has given it up');
    known?.end('a new link replaces it');
    this.#open(peer, session, 'listener')?.receive(kind, number, previous, reader);
  }

  // A kernel announces itself to one other only if it has no channel to it, and it is the other's turn to dial.
  #met(peer: string, isForUs: boolean): void {
    const channel = this.#channels.get(peer);
    if (channel) return isForUs ? channel.check() : channel.heard();
    if (!this.#options.wants(peer)) return;
    if (this.#post.id < peer) this.#open(peer, this.#post.nextNumber(), 'dialer');
    else this.#post.announce(peer);
  }

  #open(peer: string, session: number, side: 'dialer' | 'listener'): Channel | undefined {
    if (this.#channels.size >= MOST_CHANNELS) {
      this.#post.refuse(peer, session, `limit-exceeded: a kernel has at most ${MOST_CHANNELS} links over NATS`);
      return undefined;
    }
    const channel = new Channel(this.#post, this.#owner, peer, session);
    this.#channels.set(peer, channel);
    this.#options.opened(channel, side);
    return channel;
  }
}

interface Header {
  readonly kind: number;
  readonly peer: string;
  session: number;
  number: number;
  previous: number;
  reason: string;
}

/** Gives nothing for what is no packet: other programs may publish on the same subjects. */
function readHeader(reader: ByteReader): Header | undefined {
  try {
    const header = { kind: reader.u8(), peer: reader.string(), session: 0, number: 0, previous: 0, reason: '' };
    if (!KERNEL_ID.test(header.peer)) return undefined;
    if (header.kind === Packet.here) return header;
    header.session = reader.varint();
    if (header.kind === Packet.close) header.reason = reader.string();
    else [header.number, header.previous] = [reader.varint(), reader.varint()];
    return header;
  } catch {
    return undefined;
  }
}
