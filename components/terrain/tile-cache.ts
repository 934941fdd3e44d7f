import { meet, type Grid, type Lattice, type Window } from './grid.js';
import type { Reader } from './reader.js';
import { cellOf, Patch } from './surface.js';

/** Cells along a tile's side. Neighbours share their edge posts, so that each cell lies in one tile. */
const TILE_CELLS = 256;
/** Grids that only share an edge do not overlap. */
const OVERLAP_DEGREES = 1e-9;

/** A grid, with those of its tiles that are in memory. */
export interface TiledGrid {
  readonly grid: Grid;
  readonly tiles: Map<number, Tile>;
}

interface Tile {
  readonly patch: Patch;
  readonly forget: () => void;
  usedAgain: boolean;
}

/** Interrupts a job that needs a tile. It is no `Error`, as a stack trace would only cost time. */
class NotLoaded {
  constructor(readonly load: () => Promise<unknown>) {}
}

/** The tiles in memory. When they exceed the limit, those that were not used lately go. */
export class TileCache {
  /** Best first. */
  readonly grids: readonly TiledGrid[];
  readonly #reader: Reader;
  readonly #limit: number;
  readonly #blocks: boolean;
  readonly #tiles = new Set<Tile>();
  #bytes = 0;
  #waiting: Promise<unknown> = Promise.resolve();

  /** With `blocks`, a job waits for its tiles on the spot, so that the disk's speed cannot change a run. */
  constructor(grids: readonly Grid[], reader: Reader, limitBytes: number, blocks: boolean) {
    this.grids = grids.map((grid) => ({ grid, tiles: new Map() }));
    this.#reader = reader;
    this.#limit = limitBytes;
    this.#blocks = blocks;
  }

  /** The tile around a row and column of a grid. Call it only in a job of `answer`. */
  patchAt(source: TiledGrid, row: number, column: number): Patch {
    const { grid, tiles } = source;
    const top = Math.floor(cellOf(row, grid.rows) / TILE_CELLS) * TILE_CELLS;
    const left = Math.floor(cellOf(column, grid.columns) / TILE_CELLS) * TILE_CELLS;
    const tile = tiles.get(top * grid.columns + left);
    if (!tile) return this.#load(source, top, left);
    tile.usedAgain = true;
    return tile.patch;
  }

  answer<T>(job: () => T): T | Promise<T> {
    try {
      return job();
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
    }
    // Jobs that wait take turns, so no tile is read twice and none can evict what another is about to use.
    const answer = this.#waiting.then(() => finish(job));
    this.#waiting = answer.catch(() => {});
    return answer;
  }

  #load(source: TiledGrid, row: number, column: number): Patch {
    const { grid } = source;
    const rows = Math.min(TILE_CELLS + 1, grid.rows - row);
    const window = { row, column, rows, columns: Math.min(TILE_CELLS + 1, grid.columns - column) };
    if (this.#blocks) return this.#keep(source, window, this.#reader.readNow(grid, window));
    throw new NotLoaded(async () => this.#keep(source, window, await this.#reader.read(grid, window)));
  }

  #keep(source: TiledGrid, { row, column, rows, columns }: Window, heights: Float32Array): Patch {
    const { grid, tiles } = source;
    const north = grid.north - row * grid.latitudeStep;
    const lattice: Lattice = { ...grid, north, west: grid.west + column * grid.longitudeStep, rows, columns };
    const better = this.grids.slice(0, this.grids.indexOf(source));
    const overlapped = better.some((other) => meet(other.grid, lattice, -OVERLAP_DEGREES));
    const key = row * grid.columns + column;
    const tile = { patch: new Patch(lattice, heights, overlapped), forget: () => tiles.delete(key), usedAgain: true };
    this.#bytes += heights.byteLength;
    this.#makeRoom();
    this.#tiles.add(tile);
    tiles.set(key, tile);
    return tile.patch;
  }

  // A tile that was used since the last sweep gets a second chance, which keeps bookkeeping out of a query.
  #makeRoom(): void {
    for (const tile of this.#tiles) {
      if (this.#bytes <= this.#limit) return;
      this.#tiles.delete(tile);
      if (tile.usedAgain) {
        tile.usedAgain = false;
        this.#tiles.add(tile);
      } else {
        tile.forget();
        this.#bytes -= tile.patch.heights.byteLength;
      }
    }
  }
}

async function finish<T>(job: () => T): Promise<T> {
  for (;;) {
    try {
      return job();
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
      await error.load();
    }
  }
}
