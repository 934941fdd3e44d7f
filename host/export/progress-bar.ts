const REDRAW_MS = 100;
const WIDTH = 30;

/** A bar on the last line of a terminal. Anywhere else it shows nothing. */
export class ProgressBar {
  readonly #stream: NodeJS.WriteStream;
  #nextDraw = 0;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
  }

  /** `share` runs from 0 to 1. */
  show(share: number): void {
    if (!this.#stream.isTTY || performance.now() < this.#nextDraw) return;
    this.#nextDraw = performance.now() + REDRAW_MS;
    const bar = '#'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '.');
    this.#stream.write(`\r[${bar}] ${Math.floor(share * 100)} %`);
  }

  clear(): void {
    if (this.#nextDraw > 0) this.#stream.write('\r\x1b[K');
    this.#nextDraw = 0;
  }
}
