import { columnOf, rowOf, type Lattice } from './grid.js';

/** A piece of the ground that is in memory. Between its posts the ground is bilinear. */
export class Patch implements Lattice {
  readonly north: number;
  readonly west: number;
  readonly latitudeStep: number;
  readonly longitudeStep: number;
  readonly rows: number;
  readonly columns: number;
  readonly heights: Float32Array;
  readonly highest: number;
  /** Whether it is the ground all over: it has no void, and no better data overlaps it. */
  readonly whole: boolean;

  constructor(lattice: Lattice, heights: Float32Array, overlapped = false) {
    this.north = lattice.north;
    this.west = lattice.west;
    this.latitudeStep = lattice.latitudeStep;
    this.longitudeStep = lattice.longitudeStep;
    this.rows = lattice.rows;
    this.columns = lattice.columns;
    this.heights = heights;
    let highest = -Infinity;
    for (let index = 0; index < heights.length; index++) highest = Math.max(highest, heights[index] as number);
    this.highest = highest;
    this.whole = !overlapped && !Number.isNaN(highest);
  }

  /** NaN if a void has a share in it. */
  heightAt(latitude: number, longitude: number): number {
    return this.#interpolate(rowOf(this, latitude), columnOf(this, longitude));
  }

  /** Metres of rise for a degree northwards and eastwards. Towards a void it is level. */
  slopeAt(latitude: number, longitude: number): { north: number; east: number } {
    const [y, x] = [rowOf(this, latitude), columnOf(this, longitude)];
    const [row, column] = [cellOf(y, this.rows), cellOf(x, this.columns)];
    return {
      north: (this.#interpolate(row, x) - this.#interpolate(row + 1, x)) / this.latitudeStep || 0,
      east: (this.#interpolate(y, column + 1) - this.#interpolate(y, column)) / this.longitudeStep || 0,
    };
  }

  #interpolate(y: number, x: number): number {
    const { heights, columns } = this;
    const row = cellOf(y, this.rows);
    const column = cellOf(x, columns);
    const at = row * columns + column;
    const upper = blend(heights[at] as number, heights[at + 1] as number, x - column);
    const lower = blend(heights[at + columns] as number, heights[at + columns + 1] as number, x - column);
    return blend(upper, lower, y - row);
  }
}

// On a post its neighbour has no share, even if that is a void.
function blend(a: number, b: number, share: number): number {
  return share <= 0 ? a : share >= 1 ? b : a + (b - a) * share;
}

/** The cell that a row or column with a fraction lies in. The last post belongs to the cell before it. */
export function cellOf(index: number, posts: number): number {
  return Math.max(0, Math.min(Math.floor(index), posts - 2));
}

/** The ground, from files or made up. */
export interface Surface {
  /** No ground is higher. */
  readonly ceiling: number;
  /** The patch that has the height of a position, if any has. Call it only in a job of `answer`. */
  patchAt(latitude: number, longitude: number): Patch | undefined;
  /** The error that says why a position has no height. */
  noHeightAt(latitude: number, longitude: number): Error;
  /** Runs a job, and again after each load that it needs. A long one should go on where it was interrupted. */
  answer<T>(job: () => T): T | Promise<T>;
  close(): void;
}

/** The patch that has the height of a position. It throws if there is none. */
export function groundAt(surface: Surface, latitude: number, longitude: number): Patch {
  const patch = surface.patchAt(latitude, longitude);
  if (!patch) throw surface.noHeightAt(latitude, longitude);
  return patch;
}

/** A position as messages give it. */
export function positionText(latitude: number, longitude: number): string {
  return `latitude ${Number(latitude.toFixed(6))}, longitude ${Number(longitude.toFixed(6))}`;
}
