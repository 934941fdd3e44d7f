import { message } from '../../runtime/protocol/messages.js';
import type { Channel, Outgoing } from './channel.js';
import { EMPTY, HEADER_BYTES, NO_PLACE, Packet, piecesOf, writePlaces } from './packets.js';
import type { Post } from './post.js';

/** The most groups that one kernel publishes to. */
export const MOST_GROUPS = 64;
/** A group that has been unused for this long gives way to a new one. */
const STALE_BEATS = 10;
const MOST_REMEMBERED_AUDIENCES = 256;

/** The messages that have one body, by their channel. */
export type Audience = ReadonlyMap<Channel, Outgoing>;

/** Kernels that subscribe to one subject of this one. */
interface Group {
  readonly id: number;
  readonly slots: (Channel | undefined)[];
  /** Whether each member has said that the subject reaches it. */
  readonly members: Map<Channel, boolean>;
  idleBeats: number;
}

/** Publishes a body once for all the kernels that get it, on a subject to which no other kernel subscribes. */
export class Groups {
  readonly #post: Post;
  readonly #groups = new Map<number, Group>();
  /** The audiences that came once and have no group. Many never come again. */
  readonly #seen = new Set<string>();
  #lastId = 0;

  constructor(post: Post) {
    this.#post = post;
  }

  /** Publishes all these messages. Those whom no group reaches get a copy each. */
  publish(audience: Audience, body: Uint8Array): void {
    const group = this.#groupFor(audience);
    const reached = group && this.#publishTo(group, audience, body) ? group.members : undefined;
    for (const [channel, outgoing] of audience) {
      if (reached?.get(channel)) channel.published(outgoing.head.length + body.length);
      else channel.publish(outgoing);
    }
  }

  joined(channel: Channel, id: number): void {
    const members = this.#groups.get(id)?.members;
    if (members?.has(channel)) members.set(channel, true);
  }

  /** Frees the slots of a channel that has closed. The other members stay. */
  remove(channel: Channel): void {
    for (const group of this.#groups.values()) {
      if (group.members.delete(channel)) group.slots[group.slots.indexOf(channel)] = undefined;
      if (group.members.size === 0) this.#groups.delete(group.id);
    }
  }

  beat(): void {
    for (const group of this.#groups.values()) group.idleBeats++;
  }

  // Growing a group costs packets only for the newcomers. If its old audience comes again, that gets a new group.
  #groupFor(audience: Audience): Group | undefined {
    let best: Group | undefined;
    for (const group of this.#groups.values()) {
      if (group.members.size > (best?.members.size ?? 0) && isWithin(group, audience)) best = group;
    }
    if (best?.members.size === audience.size || !this.#hasComeBefore(audience)) return best;
    const group = best ?? this.#open();
    if (group) for (const channel of audience.keys()) if (!group.members.has(channel)) invite(group, channel);
    return group;
  }

  #hasComeBefore(audience: Audience): boolean {
    const key = Array.from(audience.keys(), ({ peer }) => peer).join();
    if (this.#seen.delete(key)) return true;
    if (this.#seen.size >= MOST_REMEMBERED_AUDIENCES) this.#seen.clear();
    this.#seen.add(key);
    return false;
  }

  #open(): Group | undefined {
    if (this.#groups.size >= MOST_GROUPS) {
      const stale = [...this.#groups.values()].find(({ idleBeats }) => idleBeats >= STALE_BEATS);
      if (!stale) return undefined;
      this.#groups.delete(stale.id);
      for (const channel of stale.members.keys()) channel.control(Packet.leave, stale.id);
    }
    const group: Group = { id: ++this.#lastId, slots: [], members: new Map(), idleBeats: 0 };
    this.#groups.set(group.id, group);
    return group;
  }

  /** Gives false if the members' heads leave too little room in a packet. */
  #publishTo(group: Group, audience: Audience, body: Uint8Array): boolean {
    const reached = group.slots.map((channel) => (channel && group.members.get(channel) ? channel : undefined));
    const placesFor = (headOf: (channel: Channel) => Uint8Array): Uint8Array =>
      writePlaces(reached.map((it) => (it ? { previous: it.lastSent, head: headOf(it) } : NO_PLACE)));
    const firstPlaces = placesFor((channel) => audience.get(channel)?.head ?? EMPTY);
    const room = this.#post.maxPayload - HEADER_BYTES - firstPlaces.length;
    if (room < this.#post.maxPayload / 2) return false;
    group.idleBeats = 0;
    // While nobody has answered, a packet only serves to be answered.
    const pieces = piecesOf(reached.some(Boolean) ? body : EMPTY, room);
    for (const [index, piece] of pieces.entries()) {
      const number = this.#post.nextNumber();
      const kind = index === pieces.length - 1 ? Packet.lastPiece : Packet.piece;
      this.#post.toGroup(group.id, [message(kind, number), index === 0 ? firstPlaces : placesFor(() => EMPTY), piece]);
      for (const channel of reached) if (channel) channel.lastSent = number;
    }
    return true;
  }
}

function isWithin({ members }: Group, audience: Audience): boolean {
  if (members.size > audience.size) return false;
  for (const channel of members.keys()) if (!audience.has(channel)) return false;
  return true;
}

function invite(group: Group, channel: Channel): void {
  const free = group.slots.indexOf(undefined);
  const slot = free < 0 ? group.slots.length : free;
  group.slots[slot] = channel;
  group.members.set(channel, false);
  channel.control(Packet.join, group.id, slot);
}
