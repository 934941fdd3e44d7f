import { readdirSync, realpathSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { messageOf } from '../../../runtime/types/errors.js';
import type { Format, Grid, Window } from '../grid.js';
import { dted } from './dted.js';
import { hgt } from './hgt.js';

/** The files below a path that can be used, and for each of the others why not. */
export interface Survey {
  readonly grids: Grid[];
  readonly problems: string[];
}

const KINDS = 'GeoTIFF (.tif, .tiff), DTED (.dt0, .dt1, .dt2) or SRTM (.hgt)';
const ELEVATION_FILE = /\.(tiff?|dt\d|hgt)$/i;

function* filesBelow(folder: string, problems: string[], seen = new Set<string>()): Generator<string> {
  const real = realpathSync(folder);
  if (seen.has(real)) return;
  seen.add(real);
  for (const name of readdirSync(folder).sort()) {
    if (name.startsWith('.')) continue; // macOS leaves a "._" file beside each one that it copies.
    const path = join(folder, name);
    try {
      if (statSync(path).isDirectory()) yield* filesBelow(path, problems, seen);
      else if (ELEVATION_FILE.test(name)) yield path;
    } catch (error) {
      problems.push(`${path}: ${messageOf(error)}`);
    }
  }
}

/** Reads elevation files of every format. It blocks, so it belongs in the reader's thread. */
export class ElevationFiles {
  #geoTiff: Format | undefined;

  /** Reads the header of a file, or of each elevation file in a folder and below it. */
  async survey(root: string): Promise<Survey> {
    const grids: Grid[] = [];
    const problems: string[] = [];
    for (const path of statSync(root).isDirectory() ? filesBelow(root, problems) : [root]) {
      try {
        if (!statSync(path).isFile()) throw new Error('this is not a regular file');
        grids.push(await (await this.#formatOf(path)).describe(path));
      } catch (error) {
        problems.push(`${path}: ${messageOf(error)}`);
      }
    }
    if (grids.length + problems.length === 0) problems.push(`${root}: the folder has no ${KINDS} file`);
    return { grids, problems };
  }

  async read(grid: Grid, window: Window): Promise<Float32Array> {
    try {
      return await (await this.#formatOf(grid.path)).read(grid, window);
    } catch (error) {
      throw new Error(`${grid.path}: cannot read its heights: ${messageOf(error)}`, { cause: error });
    }
  }

  async #formatOf(path: string): Promise<Format> {
    if (!ELEVATION_FILE.test(path)) throw new Error(`expected a ${KINDS} file, unpacked`);
    const extension = extname(path).toLowerCase();
    if (extension === '.hgt') return hgt;
    if (extension.startsWith('.dt')) return dted;
    return (this.#geoTiff ??= new (await import('./geotiff.js')).GeoTiffFormat());
  }
}
