import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { SenError } from '../types/errors.js';
import type { Damage } from './entries.js';

/** The recording of an archive, open for reading, as long as it was then. */
export class RecordingFile {
  readonly path: string;
  readonly size: number;
  readonly #onDamage: (damage: Damage) => void;
  #file: number | undefined;

  constructor(path: string, onDamage: (damage: Damage) => void) {
    this.path = path;
    this.#onDamage = onDamage;
    this.#file = openSync(path, 'r');
    this.size = fstatSync(this.#file).size;
  }

  /** The bytes between two offsets, or those of them that the file has. */
  read(start: number, end: number): Buffer {
    if (this.#file === undefined) throw new SenError('invalid-state', `${this.path} has been closed`);
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(end, this.size) - start));
    let done = 0;
    for (let count = 1; done < bytes.length && count > 0; done += count) {
      count = readSync(this.#file, bytes, done, bytes.length - done, start + done);
    }
    return bytes.subarray(0, done);
  }

  /** Reports damage between two offsets. */
  report(start: number, end: number, problem: string): void {
    const place = end > start ? `bytes ${start} to ${end - 1}` : `byte ${start}`;
    this.#onDamage({
      file: this.path,
      offset: start,
      length: end - start,
      message: `${this.path}, ${place}: ${problem}`,
    });
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }
}
