import type { Configuration, RecordingSettings } from '../../gen/sen.components.recorder.js';
import { Channel } from '../../runtime/archive/format.js';
import type { InspectedList } from '../../runtime/bus/inspection.js';
import { MergingTap } from '../../runtime/bus/merging-tap.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { BatchBuilder } from './batch.js';
import { Disk } from './disk.js';
import { Journal } from './journal.js';
import { makeNewFolder } from './new-folder.js';

/** A batch goes to the thread when it is this large, or this old. */
const BATCH_BYTES = 256 * 1024;
const BATCH_MS = 100;
/** A seek decodes about this much at most, unless checkpoints would then take more than their share of the archive. */
const CHECKPOINT_BYTES = 16 * 1024 * 1024;
const COMMIT_BYTES_PER_CHECKPOINT_BYTE = 10;

/** The making of one archive, from its start to its end or its failure. */
export class Recording {
  readonly folder: string;
  readonly #api: Api<Configuration>;
  readonly #keyframePeriod: bigint;
  readonly #isStepped: boolean;
  readonly #onFailure: (reason: string) => void;
  readonly #batch: BatchBuilder;
  readonly #journal: Journal;
  readonly #tap: MergingTap;
  readonly #lists: InspectedList[] = [];
  readonly #disk: Disk;
  #nextKeyframe: bigint;
  /** The bytes that have gone to the thread, and at how many the next checkpoint is due. */
  #sentBytes = 0;
  #nextCheckpoint = CHECKPOINT_BYTES;
  #timer: NodeJS.Timeout | undefined;
  #closed: Promise<void> | undefined;

  constructor(api: Api<Configuration>, settings: RecordingSettings, onFailure: (reason: string) => void) {
    const { inspector, stepped } = internalsOf(api);
    this.#api = api;
    this.#keyframePeriod = settings.keyframePeriod;
    this.#nextKeyframe = api.time + settings.keyframePeriod;
    this.#isStepped = stepped;
    this.#onFailure = onFailure;
    this.#batch = new BatchBuilder(api.time);
    this.#journal = new Journal(this.#batch);
    this.#tap = new MergingTap(this.#journal);
    try {
      const distinct = new Map(settings.selections.map((text) => [parseQuery(text).key, text]));
      for (const text of distinct.values()) this.#lists.push(inspector.open(text, { tap: this.#tap }));
      this.folder = makeNewFolder(settings.folder, settings.name);
    } catch (error) {
      for (const list of this.#lists) list.close();
      throw error;
    }
    this.#disk = new Disk(this.folder, settings.indexObjects, (reason) => this.#fail(reason));
  }

  /** The most entries that have waited to be written. */
  get mostEntries(): number {
    return this.#disk.mostEntries;
  }

  /** Takes what the last drain has brought. */
  update(): void {
    if (this.#closed) return;
    this.#settle();
    if (this.#journal.isStopped) return;
    this.#addStateIfDue();
    if (this.#batch.byteCount >= BATCH_BYTES) this.#sendIfRoom();
    else if (this.#batch.byteCount > 0) this.#timer ??= setTimeout(() => this.#sendIfRoom(), BATCH_MS);
  }

  /** Completes the archive. Virtual time stands meanwhile, so that a run does not depend on the disk. */
  stop(): Promise<void> | undefined {
    this.#send();
    this.#journal.isStopped = true;
    const finished = this.#disk.finish();
    if (!this.#isStepped) return finished;
    this.#disk.block();
    return undefined;
  }

  resume(): void {
    this.#settle();
    this.#journal.resume();
    this.#batch.settle(this.#api.time);
  }

  /** Ends it for good. It resolves when all that can be written is. */
  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#send();
    for (const list of this.#lists) list.close();
    return (this.#closed = this.#disk.close());
  }

  #settle(): void {
    this.#tap.end();
    this.#batch.settle(this.#api.time);
  }

  #addStateIfDue(): void {
    const batch = this.#batch;
    const period = this.#keyframePeriod;
    const late = batch.timeline.before - this.#nextKeyframe;
    const isKeyframe = period > 0n && late >= 0n;
    const start = batch.byteCount;
    if (!isKeyframe && this.#sentBytes + start < this.#nextCheckpoint) return;
    if (isKeyframe) this.#nextKeyframe += (late / period + 1n) * period;
    batch.addState(isKeyframe ? Channel.keyframes : Channel.checkpoints, (out) => this.#journal.writeState(out));
    const gap = Math.max(CHECKPOINT_BYTES, COMMIT_BYTES_PER_CHECKPOINT_BYTE * (batch.byteCount - start));
    this.#nextCheckpoint = this.#sentBytes + batch.byteCount + gap;
  }

  #sendIfRoom(): void {
    const most = Number(this.#api.config.maxQueueBytes);
    if (this.#isStepped) this.#disk.block(most);
    if (this.#disk.waitingBytes <= most) this.#send();
    else this.#fail(`the disk is too slow: more than maxQueueBytes (${most}) wait to be written`);
  }

  #send(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#settle();
    if (this.#batch.byteCount === 0 || this.#closed) return;
    this.#sentBytes += this.#batch.byteCount;
    this.#disk.write(this.#batch.take());
  }

  #fail(reason: string): void {
    void this.close();
    this.#onFailure(reason);
  }
}
