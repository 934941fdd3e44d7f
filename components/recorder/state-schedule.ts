import { Channel } from '../../runtime/archive/format.js';

const SECOND = 1_000_000_000n;
/** A seek decodes about this much at most, unless checkpoints would then take more than their share of the archive. */
const CHECKPOINT_BYTES = 16 * 1024 * 1024;
const COMMIT_BYTES_PER_CHECKPOINT_BYTE = 10;
/** A slow recording has them by time, or it would have very many chunks between two. */
const CHECKPOINT_PERIOD = 10n * SECOND;
const LEAST_COMMIT_BYTES = 4096;

/** Decides when a recording writes all its objects, as a keyframe or as a checkpoint. */
export class StateSchedule {
  readonly #keyframePeriod: bigint;
  #nextKeyframe: bigint;
  /** The first comes early, as until then one chunk has the only copy of all values that rest. */
  #nextCheckpoint: bigint;
  /** Counted from the start of the recording: no checkpoint comes before the first, and one comes at the second. */
  #leastBytes = 1;
  #mostBytes = CHECKPOINT_BYTES;

  constructor(start: bigint, keyframePeriod: bigint) {
    this.#keyframePeriod = keyframePeriod;
    this.#nextKeyframe = start + keyframePeriod;
    this.#nextCheckpoint = start + SECOND;
  }

  /** The channel of what is due at a time, when so many bytes have been recorded. */
  due(time: bigint, bytes: number): number | undefined {
    if (this.#keyframePeriod > 0n && time >= this.#nextKeyframe) return Channel.keyframes;
    const isTime = time >= this.#nextCheckpoint && bytes >= this.#leastBytes;
    return isTime || bytes >= this.#mostBytes ? Channel.checkpoints : undefined;
  }

  /** Hears that what was due has been written, between these two counts of bytes. */
  written(time: bigint, start: number, end: number): void {
    const period = this.#keyframePeriod;
    const late = time - this.#nextKeyframe;
    if (period > 0n && late >= 0n) this.#nextKeyframe += (late / period + 1n) * period;
    const share = COMMIT_BYTES_PER_CHECKPOINT_BYTE * (end - start);
    this.#nextCheckpoint = time + CHECKPOINT_PERIOD;
    this.#leastBytes = end + Math.max(LEAST_COMMIT_BYTES, share);
    this.#mostBytes = end + Math.max(CHECKPOINT_BYTES, share);
  }
}
