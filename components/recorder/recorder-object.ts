import { basename, join } from 'node:path';
import { RecorderBase, type Configuration, type RecordingSettings } from '../../gen/sen.components.recorder.js';
import type { OutStats } from '../../gen/sen.db.js';
import type { Api } from '../../runtime/object/api.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { Recording } from './recording.js';

/** The object that controls one configured recording. */
export class RecorderObject extends RecorderBase {
  readonly #api: Api<Configuration>;
  readonly #settings: RecordingSettings;
  /** The last is the present one. Those before it have failed, and may still be writing what they had. */
  readonly #recordings: Recording[] = [];

  constructor(api: Api<Configuration>, settings: RecordingSettings) {
    super(settings.name, { settings });
    this.#api = api;
    this.#settings = settings;
  }

  override update(): void {
    this.#recordings.at(-1)?.update();
  }

  override startImpl(): void {
    if (this.nextState === 'recording') return;
    const stopped = this.nextState === 'stopped' ? this.#recordings.at(-1) : undefined;
    if (stopped) stopped.resume();
    else this.#begin();
    this.setNextState('recording');
    this.setNextError('');
  }

  /** Writes what it has, as the process is about to end. */
  rescue(): void {
    this.#recordings.at(-1)?.rescue();
  }

  /** Ends its recording for good. */
  async close(): Promise<void> {
    await Promise.all(this.#recordings.map((recording) => recording.close()));
  }

  protected override stopImpl(): void | Promise<void> {
    const recording = this.#recordings.at(-1);
    if (!recording || this.nextState === 'error') return;
    this.setNextState('stopped');
    const check = (): void => {
      if (this.nextState === 'error') throw new SenError('invalid-state', this.nextError);
    };
    return recording.stop()?.then(check) ?? check();
  }

  protected override fetchStatsImpl(): OutStats {
    return { maxQueueSize: BigInt(this.#recordings.at(-1)?.mostEntries ?? 0) };
  }

  #begin(): void {
    const { name, folder } = this.#settings;
    const { log } = this.#api;
    let recording: Recording;
    try {
      recording = new Recording(this.#api, this.#settings, (reason) => this.#failed(recording, reason));
    } catch (error) {
      this.#showError(`cannot record to ${join(folder, name)}: ${messageOf(error)}`);
      throw new SenError('invalid-state', this.nextError, { cause: error });
    }
    this.#recordings.push(recording);
    this.setNextArchivePath(recording.folder);
    if (basename(recording.folder) === name) log.info(`recording to ${recording.folder}`);
    else log.warn(`${join(folder, name)} exists already, so the recording goes to ${recording.folder}`);
  }

  #failed(recording: Recording, reason: string): void {
    const text = `the recording to ${recording.folder} has ended, and what was written can be read: ${reason}`;
    this.#api.log.error(text);
    if (recording === this.#recordings.at(-1)) this.#showError(text);
  }

  #showError(text: string): void {
    this.setNextState('error');
    this.setNextError(text);
  }
}
