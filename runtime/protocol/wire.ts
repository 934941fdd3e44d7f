import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter, concatBytes, unshared } from '../types/byte-writer.js';
import { messageOf, SenError } from '../types/errors.js';
import { maxWaitingBytes, MESSAGE_OVERHEAD_BYTES, type Limits } from '../types/limits.js';
import { formatDuration } from '../types/time-text.js';
import type { Allowance } from './allowance.js';
import { message, Message } from './messages.js';
import type { Transport } from './transport.js';

/** Hears a wire. An error thrown by `message` closes the wire with that reason. */
export interface WireListener {
  message(tag: number, reader: ByteReader): void;
  closed(reason: string): void;
}

const FRAGMENT_BYTES = 2 * 1024 * 1024;
/** Up to this size, copying messages into one costs less than writing each. */
const BATCH_BYTES = 16 * 1024;
const LEAST_CONGESTED_BYTES = 2 * FRAGMENT_BYTES;
/** A browser's WebSocket does not tell when it has sent something. */
const CONGESTION_POLL_MS = 5;
const LONGEST_BEAT_MS = 1000;
const FEWEST_BEATS = 5;
const BEATS_PER_MEASUREMENT = 30;

/**
 * A transport that carries large messages, and notices when the other side has gone silent. While too much is unsent,
 * what arrives waits, so that a peer gets answers and snapshots no faster than it reads them.
 */
export class Wire {
  bytesSent = 0;
  bytesReceived = 0;
  /** The last round trip, in milliseconds. */
  roundTripMs = 0;
  readonly #transport: Transport;
  readonly #listener: WireListener;
  readonly #heartbeat: ReturnType<typeof setInterval>;
  readonly #limits: Limits;
  readonly #allowance: Allowance;
  readonly #batch = new ByteWriter();
  #isGathering = false;
  #waiting: Uint8Array[] = [];
  #poll: ReturnType<typeof setTimeout> | undefined;
  #sentWhileCongested = 0;
  #fragments: Uint8Array[] = [];
  #fragmentBytes = 0;
  #silentBeats = 0;
  #beatsToMeasurement = 0;
  #isInUse = true;
  #closed = false;

  constructor(transport: Transport, limits: Limits, allowance: Allowance, listener: WireListener) {
    this.#transport = transport;
    this.#listener = listener;
    this.#limits = limits;
    this.#allowance = allowance;
    const timeout = limits.linkTimeout;
    const timeoutMs = Number(timeout) / 1e6;
    const beats = Math.max(FEWEST_BEATS, Math.ceil(timeoutMs / LONGEST_BEAT_MS));
    this.#heartbeat = setInterval(() => this.#beat(beats, timeout), timeoutMs / beats);
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  /** Whether a ping has had a whole beat to be answered, and nothing has come. */
  get isQuiet(): boolean {
    return this.#silentBeats >= 2;
  }

  get #isCongested(): boolean {
    return (this.#transport.unsentBytes ?? 0) > Math.max(this.#limits.maxBacklogBytes, LEAST_CONGESTED_BYTES);
  }

  listen(): void {
    this.#transport.listen({ message: (bytes) => this.#receive(bytes), closed: (reason) => this.#end(reason) });
  }

  send(head: Uint8Array, body?: Uint8Array): void {
    if (this.#closed) return;
    const size = head.length + (body?.length ?? 0);
    if (!this.#hasRoomFor(size)) return;
    this.bytesSent += size;
    if (this.#isGathering && this.#batch.length + size <= BATCH_BYTES) return this.#addToBatch(head, body);
    this.#sendBatch();
    if (size <= FRAGMENT_BYTES) return this.#transport.send(head, body);
    const parts = body ? [head, body] : [head];
    const pieces = parts.flatMap((part) =>
      Array.from({ length: Math.ceil(part.length / FRAGMENT_BYTES) }, (_, index) =>
        part.subarray(index * FRAGMENT_BYTES, (index + 1) * FRAGMENT_BYTES),
      ),
    );
    for (const piece of pieces) {
      this.#transport.send(Uint8Array.of(piece === pieces.at(-1) ? Message.lastFragment : Message.fragment), piece);
    }
  }

  /** Until `flush`, small messages wait to leave as one, which saves a system call at each end for each of them. */
  gather(): void {
    this.#isGathering = true;
  }

  flush(): void {
    this.#isGathering = false;
    this.#sendBatch();
  }

  close(reason: string): void {
    if (this.#closed) return;
    this.flush();
    this.#end(reason);
    this.#transport.close(reason);
  }

  #addToBatch(head: Uint8Array, body?: Uint8Array): void {
    const batch = this.#batch;
    if (batch.length === 0) batch.u8(Message.batch);
    batch.varint(head.length + (body?.length ?? 0));
    batch.raw(head);
    if (body) batch.raw(body);
  }

  #sendBatch(): void {
    if (this.#batch.length > 0) this.#transport.send(this.#batch.take());
  }

  // Each publisher keeps to a window for each reader, but a peer can bring any number of readers.
  #hasRoomFor(size: number): boolean {
    const most = maxWaitingBytes(this.#limits);
    if (this.#sentWhileCongested > most) return false;
    this.#sentWhileCongested = this.#isCongested ? this.#sentWhileCongested + size + MESSAGE_OVERHEAD_BYTES : 0;
    if (this.#sentWhileCongested <= most) return true;
    // Not at once: the sender is in the middle of a commit.
    const reason = `the peer does not read, and over ${most} bytes more than maxBacklogBytes are unsent`;
    queueMicrotask(() => this.close(reason));
    return false;
  }

  #end(reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#fragments = [];
    this.#waiting = [];
    clearTimeout(this.#poll);
    clearInterval(this.#heartbeat);
    this.#listener.closed(reason);
    this.#allowance.give(); // After the tunnels inside have given theirs.
  }

  // Beats are counted, not timed: after a stall of this process, the first timer must not blame the peer. Both sides
  // answer pings, so a hidden browser tab, whose timers are throttled, stays alive.
  #beat(mostSilentBeats: number, timeout: bigint): void {
    if (this.#transport.neverSilent) {
      // Here a ping only measures the round trip, and hundreds of idle links must cost nothing.
      if (--this.#beatsToMeasurement > 0 || !this.#isInUse) return;
      this.#beatsToMeasurement = BEATS_PER_MEASUREMENT;
      this.#isInUse = false;
    } else if (++this.#silentBeats > mostSilentBeats) {
      return this.close(`the peer has been silent for ${formatDuration(timeout)}`);
    }
    if (!this.#isCongested) this.send(message(Message.ping, Math.round(performance.now() * 1000)));
  }

  #receive(bytes: Uint8Array): void {
    if (this.#closed) return;
    this.#silentBeats = 0;
    try {
      if (bytes[0] !== Message.batch) return this.#admit(bytes);
      const batch = new ByteReader(bytes);
      batch.u8();
      while (batch.remaining > 0 && !this.isClosed) this.#admit(batch.block());
    } catch (error) {
      this.#fail(error);
    }
  }

  #admit(bytes: Uint8Array): void {
    this.bytesReceived += bytes.length;
    if (this.#poll === undefined && !this.#isCongested) return this.#handle(bytes);
    this.#allowance.take(bytes.length + MESSAGE_OVERHEAD_BYTES);
    this.#waiting.push(unshared(bytes));
    this.#poll ??= setTimeout(() => this.#catchUp(), CONGESTION_POLL_MS);
  }

  #catchUp(): void {
    let count = 0;
    try {
      for (const bytes of this.#waiting) {
        if (this.#closed || this.#isCongested) break;
        count++;
        this.#allowance.give(bytes.length + MESSAGE_OVERHEAD_BYTES);
        this.#handle(bytes);
      }
    } catch (error) {
      this.#fail(error);
    }
    this.#waiting.splice(0, count);
    this.#poll = this.#waiting.length > 0 ? setTimeout(() => this.#catchUp(), CONGESTION_POLL_MS) : undefined;
  }

  #handle(bytes: Uint8Array): void {
    const whole = this.#reassemble(bytes);
    if (!whole) return;
    const reader = new ByteReader(whole);
    const tag = reader.u8();
    this.#isInUse ||= tag !== Message.ping && tag !== Message.pong;
    if (tag === Message.ping) this.send(message(Message.pong, reader.varint()));
    else if (tag === Message.pong) this.roundTripMs = Math.max(0, performance.now() - reader.varint() / 1000);
    else this.#listener.message(tag, reader);
  }

  #fail(error: unknown): void {
    const isLimit = error instanceof SenError && error.code === 'limit-exceeded';
    this.close(isLimit ? error.message : `a message does not decode: ${messageOf(error)}`);
  }

  #reassemble(bytes: Uint8Array): Uint8Array | undefined {
    const tag = bytes[0];
    if (tag !== Message.fragment && tag !== Message.lastFragment) return bytes;
    this.#allowance.take(bytes.length + MESSAGE_OVERHEAD_BYTES);
    this.#fragmentBytes += bytes.length + MESSAGE_OVERHEAD_BYTES;
    this.#fragments.push(unshared(bytes.subarray(1)));
    if (tag === Message.fragment) return undefined;
    const whole = concatBytes(this.#fragments);
    this.#allowance.give(this.#fragmentBytes);
    this.#fragments = [];
    this.#fragmentBytes = 0;
    return whole;
  }
}
