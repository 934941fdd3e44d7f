const FIRST_ROWS = 4;
const MOST_BYTES = 32 * 1024;

/**
 * Cuts rows of one size from shared buffers. A row is never moved or reused, so that a removed object keeps its
 * values; the garbage collector frees a buffer with its last row. Buffers are small, as one row keeps a whole one.
 */
export class RowPool {
  /** The buffer of the row that `allocate` gave last. */
  view: DataView = new DataView(new ArrayBuffer(0));
  /** The same bytes, for quicker copies. Only `view` gives numbers their byte order. */
  words: Int32Array = new Int32Array(0);
  readonly #rowBytes: number;
  #used = 0;

  constructor(rowBytes: number) {
    this.#rowBytes = rowBytes;
  }

  /** The offset in `view` of a new row of zeros. */
  allocate(): number {
    const size = this.#rowBytes;
    if (this.#used + size > this.view.byteLength) {
      const wanted = Math.min(MOST_BYTES, Math.max(FIRST_ROWS * size, 2 * this.view.byteLength));
      this.view = new DataView(new ArrayBuffer(Math.max(size, wanted)));
      this.words = new Int32Array(this.view.buffer);
      this.#used = 0;
    }
    this.#used += size;
    return this.#used - size;
  }
}
