import type { Log } from '../../runtime/index.js';
import { SenError } from '../../runtime/types/errors.js';
import type { Survey } from './formats/elevation-files.js';
import { columnOf, covers, meet, rowOf, wrapLongitude, type Grid } from './grid.js';
import { Reader } from './reader.js';
import { Patch, positionText, type Surface } from './surface.js';
import { TileCache, type TiledGrid } from './tile-cache.js';

export interface FileSettings {
  readonly root: string;
  readonly cacheBytes: number;
  /** Whether a query waits for the disk on the spot. */
  readonly blocks: boolean;
}

const MOST_PROBLEMS_TOLD = 10;

/** Steps that differ only by rounding are the same resolution. */
function resolutionOf(grid: Grid): number {
  return Math.fround(grid.latitudeStep);
}

function firstFew(lines: readonly string[]): string[] {
  const more = lines.length - MOST_PROBLEMS_TOLD;
  return more > 0 ? [...lines.slice(0, MOST_PROBLEMS_TOLD), `and ${more} more files`] : [...lines];
}

/** Reads the headers of the elevation files at `root`. It throws if none can be used. */
export function openFileSurface(settings: FileSettings, log: Log): Surface {
  const reader = new Reader();
  try {
    const survey = reader.surveyNow(settings.root);
    const { grids, problems } = survey;
    if (grids.length === 0) throw new SenError('invalid-file', firstFew(problems).join('\n'));
    const doubts = grids.flatMap(({ path, warning }) => (warning ? `${path}: ${warning}` : []));
    for (const problem of firstFew(problems)) log.warn(`left out of the terrain: ${problem}`);
    for (const doubt of firstFew(doubts)) log.warn(doubt);
    log.info(`the terrain comes from ${grids.length} ${grids.length === 1 ? 'file' : 'files'} at ${settings.root}`);
    return new FileSurface(settings, survey, reader);
  } catch (error) {
    reader.close();
    throw error;
  }
}

/** The ground of many files. Where they overlap, the finest that has a height gives it. */
class FileSurface implements Surface {
  readonly ceiling = 2 ** 15;
  readonly #root: string;
  readonly #problems: readonly string[];
  readonly #reader: Reader;
  readonly #cache: TileCache;
  /** The grids in and around each square degree that was asked for. */
  readonly #byDegree = new Map<number, readonly TiledGrid[]>();

  constructor({ root, cacheBytes, blocks }: FileSettings, { grids, problems }: Survey, reader: Reader) {
    this.#root = root;
    this.#problems = problems;
    this.#reader = reader;
    const finestFirst = grids.toSorted((a, b) => resolutionOf(a) - resolutionOf(b));
    this.#cache = new TileCache(finestFirst, reader, cacheBytes, blocks);
  }

  patchAt(latitude: number, longitude: number): Patch | undefined {
    const nearby = this.#near(latitude, longitude);
    const inside = this.#inside(nearby, latitude, longitude, Infinity);
    for (const source of nearby) {
      if (inside && resolutionOf(source.grid) >= Math.fround(inside.latitudeStep)) break;
      const seam = this.#seam(source, latitude, longitude);
      if (seam) return seam;
    }
    return inside;
  }

  noHeightAt(latitude: number, longitude: number): Error {
    const position = positionText(latitude, longitude);
    const holder = this.#near(latitude, longitude).find(({ grid }) => covers(grid, latitude, longitude, 0.5));
    if (holder) return new SenError('not-found', `${holder.grid.path} has a void at ${position}`);
    const leftOut = this.#problems.length > 0 ? `. Left out of it: ${firstFew(this.#problems).join('; ')}` : '';
    return new SenError('not-found', `${position} is outside the elevation data at ${this.#root}${leftOut}`);
  }

  answer<T>(job: () => T): T | Promise<T> {
    return this.#cache.answer(job);
  }

  close(): void {
    this.#reader.close();
  }

  #near(latitude: number, longitude: number): readonly TiledGrid[] {
    const south = Math.floor(latitude);
    const west = Math.floor(wrapLongitude(longitude));
    const key = south * 361 + west;
    let nearby = this.#byDegree.get(key);
    if (!nearby) {
      const square = { north: south + 1, west, latitudeStep: 1, longitudeStep: 1, rows: 2, columns: 2 };
      nearby = this.#cache.grids.filter(({ grid }) => meet(grid, square, grid.latitudeStep + grid.longitudeStep));
      this.#byDegree.set(key, nearby);
    }
    return nearby;
  }

  /** The tile of the best grid, no coarser than `resolution`, that has a height among its own posts. */
  #inside(nearby: readonly TiledGrid[], latitude: number, longitude: number, resolution: number): Patch | undefined {
    for (const source of nearby) {
      const { grid } = source;
      if (resolutionOf(grid) > resolution) break;
      if (!covers(grid, latitude, longitude)) continue;
      const patch = this.#cache.patchAt(source, rowOf(grid, latitude), columnOf(grid, longitude));
      if (patch.whole || !Number.isNaN(patch.heightAt(latitude, longitude))) return patch;
    }
    return undefined;
  }

  /**
   * The cell just beyond a grid's last posts. Files that share no posts leave such a gap, and its far corners come from the
   * neighbour. With no neighbour the last posts hold for half a step, which is as far as their pixels reach.
   */
  #seam(source: TiledGrid, latitude: number, longitude: number): Patch | undefined {
    const { grid } = source;
    if (!covers(grid, latitude, longitude, 1) || covers(grid, latitude, longitude)) return undefined;
    const { latitudeStep, longitudeStep } = grid;
    const north = grid.north - Math.floor(rowOf(grid, latitude)) * latitudeStep;
    const west = grid.west + Math.floor(columnOf(grid, longitude)) * longitudeStep;
    const holdsEdge = covers(grid, latitude, longitude, 0.5);
    const heights = Float32Array.from([0, 1, 2, 3], (corner) => {
      const [y, x] = [north - (corner >> 1) * latitudeStep, west + (corner & 1) * longitudeStep];
      const patch = this.#inside(this.#near(y, x), y, x, resolutionOf(grid));
      if (patch) return patch.heightAt(y, x);
      return holdsEdge ? this.#cache.patchAt(source, rowOf(grid, y), columnOf(grid, x)).heightAt(y, x) : NaN;
    });
    const seam = new Patch({ north, west, latitudeStep, longitudeStep, rows: 2, columns: 2 }, heights);
    return Number.isNaN(seam.heightAt(latitude, longitude)) ? undefined : seam;
  }
}
