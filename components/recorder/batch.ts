import type { ObjectDefinition } from '../../runtime/archive/chunk-description.js';
import { classDefinition } from '../../runtime/archive/class-definition.js';
import { Channel, TIMES_BYTES } from '../../runtime/archive/format.js';
import { ByteWriter } from '../../runtime/types/byte-writer.js';
import type { ClassType } from '../../runtime/types/descriptors.js';
import { Timeline, type Arrival } from './timeline.js';

/** A message of a batch: where its data lies in `bytes`, and the objects of its entries in `objects`. */
export interface Message {
  readonly channel: number;
  readonly start: number;
  end: number;
  readonly firstEntry: number;
  endEntry: number;
}

/** What goes to the writing thread at once. */
export interface Batch {
  readonly classes: readonly string[];
  readonly definitions: readonly ObjectDefinition[];
  readonly messages: readonly Message[];
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly objects: Uint32Array<ArrayBuffer>;
}

/** Gathers encoded commits and keyframes, in the order of their times, until they are taken as a batch. */
export class BatchBuilder {
  readonly timeline: Timeline;
  readonly #out = new ByteWriter();
  readonly #classNumbers = new Map<ClassType, number>();
  #objects = new Uint32Array(1024);
  #entryCount = 0;
  #objectCount = 0;
  #classes: string[] = [];
  #definitions: ObjectDefinition[] = [];
  #messages: Message[] = [];
  /** The commits that have no place in time yet. */
  #arrivals: (Arrival & { readonly message: Message })[] = [];
  #open: Message | undefined;

  constructor(time: bigint) {
    this.timeline = new Timeline(time);
  }

  get byteCount(): number {
    return this.#out.length;
  }

  /** Whether a commit has begun and not ended. */
  get isInCommit(): boolean {
    return this.#open !== undefined;
  }

  /** Gives a new object its number. */
  define(type: ClassType, id: number, bus: string, name: string): number {
    let classNumber = this.#classNumbers.get(type);
    if (classNumber === undefined) {
      this.#classNumbers.set(type, (classNumber = this.#classNumbers.size));
      this.#classes.push(classDefinition(type));
    }
    this.#definitions.push({ classNumber, id, bus, name });
    return ++this.#objectCount;
  }

  beginCommit(arrival: Arrival): void {
    this.#open = this.#begin(Channel.commits);
    this.#arrivals.push({ ...arrival, message: this.#open });
  }

  /** Counts an entry of the commit, and gives where to write it. */
  entry(object: number): ByteWriter {
    if (this.#entryCount === this.#objects.length) {
      const grown = new Uint32Array(2 * this.#entryCount);
      grown.set(this.#objects);
      this.#objects = grown;
    }
    this.#objects[this.#entryCount++] = object;
    return this.#out;
  }

  endCommit(): void {
    if (!this.#open) return;
    this.#open.end = this.#out.length;
    this.#open.endEntry = this.#entryCount;
    this.#open = undefined;
  }

  /** Gives the commits so far their times. */
  settle(now: bigint): void {
    for (const [{ message, commitTime }, time] of this.timeline.place(this.#arrivals, now)) {
      this.#add(message, time, commitTime ?? time);
    }
    if (this.#arrivals.length > 0) this.#arrivals = [];
  }

  /** Adds a keyframe or a checkpoint after the settled commits. */
  addState(channel: number, write: (out: ByteWriter) => void): void {
    const message = this.#begin(channel);
    write(this.#out);
    message.end = this.#out.length;
    const time = this.timeline.placeState();
    this.#add(message, time, time);
  }

  /** All so far, which must be settled. */
  take(): Batch {
    const batch = {
      classes: this.#classes,
      definitions: this.#definitions,
      messages: this.#messages,
      bytes: this.#out.take() as Uint8Array<ArrayBuffer>,
      objects: this.#objects.slice(0, this.#entryCount),
    };
    [this.#classes, this.#definitions, this.#messages, this.#entryCount] = [[], [], [], 0];
    return batch;
  }

  #begin(channel: number): Message {
    const start = this.#out.claim(TIMES_BYTES);
    return { channel, start, end: start, firstEntry: this.#entryCount, endEntry: this.#entryCount };
  }

  #add(message: Message, time: bigint, commitTime: bigint): void {
    this.#out.view.setBigInt64(message.start, time, true);
    this.#out.view.setBigInt64(message.start + 8, commitTime, true);
    this.#messages.push(message);
  }
}
