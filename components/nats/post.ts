import type { Cancel } from '../../runtime/object/api.js';
import { message } from '../../runtime/protocol/messages.js';
import { ByteReader } from '../../runtime/types/byte-reader.js';
import { Packet } from './packets.js';

/** Publishing and subscribing. What one sender publishes arrives in order, but any of it may be lost. */
export interface Broker {
  readonly maxPayload: number;
  publish(subject: string, payload: Uint8Array): void;
  subscribe(subject: string, receive: (payload: Uint8Array) => void): Cancel;
}

type Receive = (reader: ByteReader) => void;

/** One kernel's subjects, and the numbers of its packets. */
export class Post {
  readonly id: string;
  readonly #broker: Broker;
  readonly #prefix: string;
  #lastNumber = 0;

  constructor(broker: Broker, prefix: string, id: string) {
    this.#broker = broker;
    this.#prefix = prefix;
    this.id = id;
  }

  get maxPayload(): number {
    return this.#broker.maxPayload;
  }

  nextNumber(): number {
    return ++this.#lastNumber;
  }

  /** Tells one kernel, or all, that this one is there. */
  announce(peer?: string): void {
    this.#publish(peer === undefined ? 'all' : `to.${peer}`, [message(Packet.here, this.id)]);
  }

  /** Tells a kernel that a channel is closed. */
  refuse(peer: string, session: number, reason: string): void {
    this.toKernel(peer, [message(Packet.close, this.id, session, reason.slice(0, 250))]);
  }

  toKernel(peer: string, parts: readonly Uint8Array[]): void {
    this.#publish(`to.${peer}`, parts);
  }

  toGroup(group: number, parts: readonly Uint8Array[]): void {
    this.#publish(`from.${this.id}.${group}`, parts);
  }

  hearOwn(receive: Receive): Cancel {
    return this.#subscribe(`to.${this.id}`, receive);
  }

  hearAll(receive: Receive): Cancel {
    return this.#subscribe('all', receive);
  }

  hearGroup(peer: string, group: number, receive: Receive): Cancel {
    return this.#subscribe(`from.${peer}.${group}`, receive);
  }

  #publish(subject: string, parts: readonly Uint8Array[]): void {
    this.#broker.publish(`${this.#prefix}.${subject}`, Buffer.concat(parts));
  }

  #subscribe(subject: string, receive: Receive): Cancel {
    return this.#broker.subscribe(`${this.#prefix}.${subject}`, (payload) => receive(new ByteReader(payload)));
  }
}
