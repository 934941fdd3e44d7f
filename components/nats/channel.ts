import type { Cancel } from '../../runtime/object/api.js';
import { MAX_HANDSHAKE_MESSAGE_BYTES } from '../../runtime/protocol/handshake-messages.js';
import { message } from '../../runtime/protocol/messages.js';
import { MAX_MESSAGE_BYTES, type Transport, type TransportListener } from '../../runtime/protocol/transport.js';
import type { ByteReader } from '../../runtime/types/byte-reader.js';
import { concatBytes } from '../../runtime/types/byte-writer.js';
import { messageOf } from '../../runtime/types/errors.js';
import { MOST_GROUPS } from './groups.js';
import { EMPTY, HEADER_BYTES, Packet, piecesOf, readPlace } from './packets.js';
import type { Post } from './post.js';

/** A server cuts off a client for which 64 MiB wait, so no more than this is on its way to one peer. */
const WINDOW_BYTES = 8 * 1024 * 1024;
/** What has to wait is published for each peer apart, so a body that several share gets more room. */
const SHARED_WINDOW_BYTES = 4 * WINDOW_BYTES;
/** A loss shows in the next packet. If none follows within this many beats, a check does. */
const QUIET_BEATS = 2;
const SMALLEST_COUNTED_PIECE = 256;

/** A message that waits to be published. */
export interface Outgoing {
  readonly channel: Channel;
  readonly head: Uint8Array;
  readonly body: Uint8Array;
}

/** What a channel tells the one that holds them all. */
export interface ChannelOwner {
  queued(outgoing: Outgoing): void;
  joined(channel: Channel, group: number): void;
  closed(channel: Channel): void;
}

/** The transport to one other kernel. Each packet names the one before it, and a gap closes the channel. */
export class Channel implements Transport {
  readonly neverSilent = true;
  readonly peer: string;
  /** Tells this channel from earlier ones between the same two kernels. */
  readonly session: number;
  /** Set once the other side has proved the secret. */
  isTrusted = false;
  /** The number of the last packet to the peer. */
  lastSent = 0;
  readonly #post: Post;
  readonly #owner: ChannelOwner;
  readonly #memberships = new Map<number, Cancel>();
  #queue: Outgoing[] = [];
  #listener: TransportListener | undefined;
  #isClosed = false;
  #lastReceived = 0;
  #pieces: Uint8Array[] = [];
  #pieceBytes = 0;
  #sentBytes = 0;
  #askedBytes = 0;
  #arrivedBytes = 0;
  #quietBeats = 0;
  #silentBeats = 0;
  #awaitsAnswer = false;

  constructor(post: Post, owner: ChannelOwner, peer: string, session: number) {
    this.#post = post;
    this.#owner = owner;
    this.peer = peer;
    this.session = session;
  }

  listen(listener: TransportListener): void {
    this.#listener = listener;
  }

  send(head: Uint8Array, body = EMPTY): void {
    if (this.#isClosed) return;
    const outgoing = { channel: this, head, body };
    this.#queue.push(outgoing);
    this.#owner.queued(outgoing);
  }

  close(reason: string): void {
    if (this.#isClosed) return;
    for (const outgoing of this.#queue.splice(0)) this.publish(outgoing);
    this.#post.refuse(this.peer, this.session, reason);
    this.end(reason);
  }

  /** Closes without telling the other side. */
  end(reason: string): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#queue = [];
    this.#pieces = [];
    for (const leave of this.#memberships.values()) leave();
    this.#owner.closed(this);
    this.#listener?.closed(reason);
  }

  /** Publishes what waits, as far as the window allows. If `wanted` gets its turn, the caller must publish that. */
  drain(wanted?: Outgoing): boolean {
    if (wanted && !this.#queue.includes(wanted)) return false;
    while (this.#sentBytes - this.#arrivedBytes < (wanted ? SHARED_WINDOW_BYTES : WINDOW_BYTES)) {
      const next = this.#queue.shift();
      if (!next) break;
      if (next === wanted) return true;
      this.publish(next);
    }
    return false;
  }

  /** Publishes a message for this peer alone. */
  publish({ head, body }: Outgoing): void {
    const room = this.#post.maxPayload - HEADER_BYTES;
    const size = head.length + body.length;
    if (size <= room) {
      this.#sendPacket(Packet.lastPiece, head, body);
    } else {
      const pieces = [head, body].flatMap((part) => (part.length > 0 ? piecesOf(part, room) : []));
      for (const piece of pieces) this.#sendPacket(piece === pieces.at(-1) ? Packet.lastPiece : Packet.piece, piece);
    }
    this.published(size);
  }

  /** Counts a message that is on its way. */
  published(byteCount: number): void {
    this.#quietBeats = 0;
    this.#sentBytes += byteCount;
    if (this.#sentBytes - this.#askedBytes >= WINDOW_BYTES / 4) this.check();
  }

  /** Sends a packet that is about the channel itself, ahead of the messages that wait. */
  control(kind: number, first: number, second = 0): void {
    if (!this.#isClosed) this.#sendPacket(kind, message(0, first, second).subarray(1));
  }

  /** Asks whether all has arrived. */
  check(): void {
    this.#askedBytes = this.#sentBytes;
    this.#awaitsAnswer = true;
    this.control(Packet.check, this.#sentBytes);
  }

  /** The peer has told everyone that it is there, which does not answer a check. */
  heard(): void {
    if (!this.#awaitsAnswer) this.#silentBeats = 0;
  }

  /** Gives for how many beats the peer has been silent. A peer may beat more slowly, so it is asked in time. */
  beat(mostSilentBeats: number): number {
    const mayHaveLost = ++this.#quietBeats > QUIET_BEATS && this.#arrivedBytes < this.#sentBytes;
    if (++this.#silentBeats > mostSilentBeats / 2 || mayHaveLost) this.check();
    return this.#silentBeats;
  }

  /** Reads the rest of a packet that was published to this kernel alone. */
  receive(kind: number, number: number, previous: number, reader: ByteReader): void {
    this.#guarded(() => {
      if (!this.#follows(number, previous)) return;
      if (kind === Packet.piece || kind === Packet.lastPiece) return this.#takePiece(kind, EMPTY, reader);
      const [first, second] = [reader.varint(), reader.varint()];
      if (kind === Packet.check) this.control(Packet.checked, first);
      else if (kind === Packet.checked) this.#arrived(first);
      else if (kind === Packet.join) this.#join(first, second);
      else if (kind === Packet.joined) this.#owner.joined(this, first);
      else if (kind === Packet.leave) this.#leave(first);
      else reader.fail(`unknown packet ${kind}`);
    });
  }

  #sendPacket(kind: number, ...parts: Uint8Array[]): void {
    const previous = this.lastSent;
    this.lastSent = this.#post.nextNumber();
    this.#post.toKernel(this.peer, [message(kind, this.#post.id, this.session, this.lastSent, previous), ...parts]);
  }

  #guarded(read: () => void): void {
    try {
      read();
    } catch (error) {
      this.close(`a packet does not decode: ${messageOf(error)}`);
    }
  }

  #follows(number: number, previous: number): boolean {
    if (previous !== this.#lastReceived) {
      this.close('a message was lost on its way through NATS');
      return false;
    }
    this.#lastReceived = number;
    this.#silentBeats = 0;
    return true;
  }

  #arrived(byteCount: number): void {
    this.#arrivedBytes = byteCount;
    this.#awaitsAnswer = byteCount < this.#askedBytes;
    this.drain();
  }

  #takePiece(kind: number, head: Uint8Array, reader: ByteReader): void {
    const most = this.isTrusted ? MAX_MESSAGE_BYTES : MAX_HANDSHAKE_MESSAGE_BYTES;
    this.#pieceBytes += Math.max(head.length + reader.remaining, SMALLEST_COUNTED_PIECE);
    if (this.#pieceBytes > most) throw new Error(`its message has over ${most} bytes`);
    this.#pieces.push(head, reader.raw(reader.remaining));
    if (kind !== Packet.lastPiece) return;
    this.#pieceBytes = 0;
    // A copy also of a single piece, which would otherwise keep a whole read of the socket alive.
    this.#listener?.message(concatBytes(this.#pieces.splice(0)));
  }

  // A subscription takes time to spread through a cluster. Only a packet that has come through it proves that it has.
  #join(group: number, slot: number): void {
    if (!this.isTrusted || this.#memberships.has(group) || this.#memberships.size >= MOST_GROUPS) {
      throw new Error('it may not open that group');
    }
    let hasAnswered = false;
    const receive = (reader: ByteReader): void => {
      if (!hasAnswered) this.control(Packet.joined, group);
      hasAnswered = true;
      const [kind, number] = [reader.u8(), reader.varint()];
      const { previous, head } = readPlace(reader, slot);
      if (previous !== 0 && this.#follows(number, previous)) this.#takePiece(kind, head, reader);
    };
    const leave = this.#post.hearGroup(this.peer, group, (reader) => this.#guarded(() => receive(reader)));
    this.#memberships.set(group, leave);
  }

  #leave(group: number): void {
    this.#memberships.get(group)?.();
    this.#memberships.delete(group);
  }
}
