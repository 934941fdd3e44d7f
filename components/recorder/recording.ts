import type { Configuration, RecordingSettings } from '../../gen/sen.components.recorder.js';
import type { Gap } from '../../runtime/archive/entries.js';
import { appendGap } from '../../runtime/archive/gaps.js';
import { MergingTap } from '../../runtime/bus/merging-tap.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { messageOf } from '../../runtime/types/errors.js';
import { formatTimeStamp } from '../../runtime/types/time-text.js';
import { BatchBuilder } from './batch.js';
import { Disk } from './disk.js';
import { Journal } from './journal.js';
import { makeNewFolder } from './new-folder.js';
import { Selections } from './selections.js';
import { StateSchedule } from './state-schedule.js';

/** A batch goes to the thread when it is this large, or this old. */
const BATCH_BYTES = 256 * 1024;
const BATCH_MS = 100;
/** How long a process that exits waits for each answer of the disk. */
const EXIT_PATIENCE_SECONDS = 3;
/** After this long, a selection that has found nothing is reported. */
const FRUITLESS_AFTER = 10_000_000_000n;

/** The making of one archive, from its start to its end or its failure. */
export class Recording {
  readonly folder: string;
  readonly #api: Api<Configuration>;
  readonly #schedule: StateSchedule;
  readonly #isStepped: boolean;
  readonly #onFailure: (reason: string) => void;
  readonly #batch: BatchBuilder;
  readonly #journal: Journal;
  readonly #tap: MergingTap;
  readonly #selections: Selections;
  readonly #disk: Disk;
  readonly #start: bigint;
  readonly #warned = new Set<string>();
  /** The bytes that have gone to the thread. */
  #sentBytes = 0;
  #stoppedAt = 0n;
  #timer: NodeJS.Timeout | undefined;
  #closed: Promise<void> | undefined;

  constructor(api: Api<Configuration>, settings: RecordingSettings, onFailure: (reason: string) => void) {
    const { inspector, stepped } = internalsOf(api);
    this.#api = api;
    this.#start = api.time;
    this.#schedule = new StateSchedule(api.time, settings.keyframePeriod);
    this.#isStepped = stepped;
    this.#onFailure = onFailure;
    this.#batch = new BatchBuilder(api.time);
    this.#journal = new Journal(this.#batch);
    this.#tap = new MergingTap(this.#journal);
    this.#selections = new Selections(inspector, settings.selections, this.#tap);
    try {
      this.folder = makeNewFolder(settings.folder, settings.name);
    } catch (error) {
      this.#selections.close();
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
    this.#selections.update();
    if (this.#journal.isStopped) return;
    if (this.#api.time - this.#start > FRUITLESS_AFTER) this.#warnOfFruitless();
    this.#addStateIfDue();
    if (this.#batch.byteCount >= BATCH_BYTES) this.#sendIfRoom();
    else if (this.#batch.byteCount > 0) this.#timer ??= setTimeout(() => this.#sendIfRoom(), BATCH_MS);
  }

  /** Completes the archive. Virtual time stands meanwhile, so that a run does not depend on the disk. */
  stop(): Promise<void> | undefined {
    this.#send();
    if (!this.#journal.isStopped) this.#stoppedAt = this.#api.time;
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
    this.#noteGap('stopped', `the recording was stopped until ${formatTimeStamp(this.#api.time)}`, this.#stoppedAt);
  }

  /** Writes what it has, blocking, as the process is about to end. */
  rescue(): void {
    if (this.#closed) return;
    this.#send();
    void this.#disk.finish();
    this.#disk.block(-1, EXIT_PATIENCE_SECONDS);
  }

  /** Ends it for good. It resolves when all that can be written is. */
  close(): Promise<void> {
    if (this.#closed) return this.#closed;
    this.#send();
    this.#selections.update();
    this.#warnOfFruitless();
    this.#selections.close();
    return (this.#closed = this.#disk.close());
  }

  #settle(): void {
    if (this.#closed) return;
    this.#tap.end();
    this.#batch.settle(this.#api.time);
    for (const kernel of this.#journal.takeLostKernels()) {
      const reason = `the link to ${kernel} ended, so its objects are recorded as deleted`;
      this.#api.log.warn(`${this.folder}: ${reason}`);
      this.#noteGap('lost', reason);
    }
    if (this.#batch.timeline.hasOtherClock)
      this.#warnOnce(
        "commits are more than a second from the recorder's clock, and only their commitTime has their own",
      );
  }

  #addStateIfDue(): void {
    const batch = this.#batch;
    const time = batch.timeline.before;
    const start = this.#sentBytes + batch.byteCount;
    const channel = this.#schedule.due(time, start);
    if (channel === undefined) return;
    batch.addState(channel, (out) => this.#journal.writeState(out));
    this.#schedule.written(time, start, this.#sentBytes + batch.byteCount);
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
    this.#noteGap('failed', `the recording failed: ${reason}`);
    this.#onFailure(reason);
  }

  #noteGap(cause: Gap['cause'], reason: string, time = this.#api.time): void {
    try {
      appendGap(this.folder, { time, cause, reason });
    } catch (error) {
      this.#warnOnce(`cannot note a gap: ${messageOf(error)}`);
    }
  }

  #warnOfFruitless(): void {
    for (const text of this.#selections.fruitless()) this.#warnOnce(`${text} has found no object`);
  }

  #warnOnce(warning: string): void {
    if (!this.#warned.has(warning)) this.#api.log.warn(`${this.folder}: ${warning}`);
    this.#warned.add(warning);
  }
}
