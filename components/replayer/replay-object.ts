import { resolve } from 'node:path';
import { ReplayBase } from '../../gen/sen.components.replayer.js';
import type { Archive } from '../../runtime/archive/archive.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { Playback } from './playback.js';

/** In real time, a cycle plays for this long at most, so that a replay which cannot keep up holds nobody up. */
const SLICE_MS = 20;

/** The object that controls the replay of one archive. */
export class ReplayObject extends ReplayBase {
  readonly #playback: Playback;
  readonly #sliceMs: number;
  /** The calls of `advance` that take more than one cycle, by their rising times. */
  #advances: { readonly to: bigint; done(): void }[] = [];

  constructor(api: Api<unknown>, name: string, archive: Archive, plays: boolean) {
    const { summary } = archive;
    super(name, {
      archiveInfo: summary,
      archivePath: resolve(archive.path),
      status: plays ? 'playing' : 'stopped',
      playbackTime: summary.firstTime,
    });
    this.#playback = new Playback(api, archive);
    this.#sliceMs = internalsOf(api).stepped ? Infinity : SLICE_MS;
  }

  override update(api: Api): void {
    const playback = this.#playback;
    const [advance] = this.#advances;
    if (advance) {
      if (this.#playTo(advance.to)) this.#advances.shift()?.done();
    } else if (this.nextStatus === 'playing') {
      if (playback.isAtEnd && this.nextLoop) playback.rewind();
      const played = Math.min(Number(api.delta) * this.nextSpeed, Number.MAX_VALUE);
      this.#playTo(playback.time + BigInt(Math.round(played)));
      if (playback.isAtEnd && !this.nextLoop) this.setNextStatus('paused');
    }
  }

  override unregistered(): void {
    this.#playback.close();
  }

  protected override acceptSpeed(speed: number): boolean {
    if (speed > 0 && speed < Infinity) return true;
    throw new SenError('invalid-argument', `speed: expected a number above 0, got ${speed}`);
  }

  protected override playImpl(): void {
    if (this.#playback.isAtEnd) this.stopImpl();
    this.setNextStatus('playing');
  }

  protected override pauseImpl(): void {
    this.#endAdvances();
    this.#playTo(this.#playback.time);
    this.setNextStatus('paused');
  }

  protected override stopImpl(): void {
    this.#endAdvances();
    this.#playback.rewind();
    this.setNextPlaybackTime(this.#playback.time);
    this.setNextStatus('stopped');
  }

  protected override seekImpl(time: bigint): void {
    this.#endAdvances();
    this.#playback.seek(time);
    this.setNextPlaybackTime(this.#playback.time);
    this.#pauseIfStopped();
  }

  protected override advanceImpl(duration: bigint): void | Promise<void> {
    if (duration < 0n) throw new SenError('invalid-argument', 'time: expected 0 or more. To go back, call seek');
    const to = (this.#advances.at(-1)?.to ?? this.#playback.time) + duration;
    const isDone = this.#advances.length === 0 && this.#playTo(to);
    this.#pauseIfStopped();
    if (!isDone) return new Promise((done) => this.#advances.push({ to, done }));
  }

  #playTo(time: bigint): boolean {
    const isThere = this.#playback.playTo(time, performance.now() + this.#sliceMs);
    this.setNextPlaybackTime(this.#playback.time);
    return isThere;
  }

  #pauseIfStopped(): void {
    if (this.nextStatus === 'stopped') this.setNextStatus('paused');
  }

  #endAdvances(): void {
    for (const { done } of this.#advances.splice(0)) done();
  }
}
