import { ByteReader } from '../types/byte-reader.js';
import { concatBytes } from '../types/byte-writer.js';
import { messageOf } from '../types/errors.js';
import { formatDuration } from '../types/time-text.js';
import { message, Message } from './messages.js';
import type { Transport } from './transport.js';

/** Hears a wire. An error thrown by `message` closes the wire with that reason. */
export interface WireListener {
  message(tag: number, reader: ByteReader): void;
  closed(reason: string): void;
}

const FRAGMENT_BYTES = 2 * 1024 * 1024;
const MOST_REASSEMBLED_BYTES = 1024 * 1024 * 1024;
const LONGEST_BEAT_MS = 1000;
const FEWEST_BEATS = 5;
const BEATS_PER_MEASUREMENT = 30;

/** A transport that carries messages of any size, and notices when the other side has gone silent. */
export class Wire {
  bytesSent = 0;
  bytesReceived = 0;
  /** The last round trip, in milliseconds. */
  roundTripMs = 0;
  readonly #transport: Transport;
  readonly #listener: WireListener;
  readonly #heartbeat: ReturnType<typeof setInterval>;
  #fragments: Uint8Array[] = [];
  #fragmentBytes = 0;
  #silentBeats = 0;
  #beatsToMeasurement = 0;
  #isInUse = true;
  #closed = false;

  /** `timeout` is the nanoseconds of silence after which it closes. */
  constructor(transport: Transport, timeout: bigint, listener: WireListener) {
    this.#transport = transport;
    this.#listener = listener;
    const timeoutMs = Number(timeout) / 1e6;
    const beats = Math.max(FEWEST_BEATS, Math.ceil(timeoutMs / LONGEST_BEAT_MS));
    this.#heartbeat = setInterval(() => this.#beat(beats, timeout), timeoutMs / beats);
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  listen(): void {
    this.#transport.listen({ message: (bytes) => this.#receive(bytes), closed: (reason) => this.#end(reason) });
  }

  send(head: Uint8Array, body?: Uint8Array): void {
    if (this.#closed) return;
    const size = head.length + (body?.length ?? 0);
    this.bytesSent += size;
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

  close(reason: string): void {
    if (this.#closed) return;
    this.#end(reason);
    this.#transport.close(reason);
  }

  #end(reason: string): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#fragments = [];
    clearInterval(this.#heartbeat);
    this.#listener.closed(reason);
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
    this.send(message(Message.ping, Math.round(performance.now() * 1000)));
  }

  #receive(bytes: Uint8Array): void {
    if (this.#closed) return;
    this.#silentBeats = 0;
    this.bytesReceived += bytes.length;
    try {
      const whole = this.#reassemble(bytes);
      if (!whole) return;
      const reader = new ByteReader(whole);
      const tag = reader.u8();
      this.#isInUse ||= tag !== Message.ping && tag !== Message.pong;
      if (tag === Message.ping) this.send(message(Message.pong, reader.varint()));
      else if (tag === Message.pong) this.roundTripMs = Math.max(0, performance.now() - reader.varint() / 1000);
      else this.#listener.message(tag, reader);
    } catch (error) {
      this.close(`a message does not decode: ${messageOf(error)}`);
    }
  }

  #reassemble(bytes: Uint8Array): Uint8Array | undefined {
    const tag = bytes[0];
    if (tag !== Message.fragment && tag !== Message.lastFragment) return bytes;
    this.#fragments.push(bytes.subarray(1));
    this.#fragmentBytes += Math.max(bytes.length, 1024); // Tiny fragments cost more memory than their bytes.
    if (this.#fragmentBytes > MOST_REASSEMBLED_BYTES) throw new Error('its fragments add up to more than 1 GiB');
    if (tag === Message.fragment) return undefined;
    const whole = concatBytes(this.#fragments);
    this.#fragments = [];
    this.#fragmentBytes = 0;
    return whole;
  }
}
