import type { Channel, Outgoing } from './channel.js';
import type { Groups } from './groups.js';

interface Shared {
  readonly body: Uint8Array;
  readonly audience: Map<Channel, Outgoing>;
}

/** Collects what the links send in one go, to find the bodies that several of them were given. */
export class Outbox {
  readonly #groups: Groups;
  readonly #channels = new Set<Channel>();
  /** By memory and not by object, as each link cuts its own fragments from a large frame. */
  readonly #byMemory = new Map<ArrayBufferLike, Shared[]>();
  #bodies: Shared[] = [];

  constructor(groups: Groups) {
    this.#groups = groups;
  }

  add(outgoing: Outgoing): void {
    const { channel, body } = outgoing;
    if (this.#channels.size === 0) queueMicrotask(() => this.#flush());
    this.#channels.add(channel);
    if (body.length === 0) return;
    const { audience } = this.#sharedFor(body);
    if (!audience.has(channel)) audience.set(channel, outgoing);
  }

  #sharedFor(body: Uint8Array): Shared {
    const known = this.#byMemory.get(body.buffer) ?? [];
    let shared = known.find((it) => it.body.byteOffset === body.byteOffset && it.body.length === body.length);
    if (!shared) {
      shared = { body, audience: new Map() };
      this.#byMemory.set(body.buffer, [...known, shared]);
      this.#bodies.push(shared);
    }
    return shared;
  }

  #flush(): void {
    const channels = [...this.#channels];
    const bodies = this.#bodies;
    this.#channels.clear();
    this.#byMemory.clear();
    this.#bodies = [];
    for (const { body, audience } of bodies) {
      if (audience.size < 2) continue;
      for (const [channel, outgoing] of audience) if (!channel.drain(outgoing)) audience.delete(channel);
      if (audience.size >= 2) this.#groups.publish(audience, body);
      else for (const [channel, outgoing] of audience) channel.publish(outgoing);
    }
    for (const channel of channels) channel.drain();
  }
}
