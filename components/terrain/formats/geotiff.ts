import type { Format, Grid, Window } from '../grid.js';
import { readHeader, type Header } from './geotiff-header.js';
import { findMask, type Mask } from './geotiff-mask.js';
import { readSidecar } from './geotiff-sidecar.js';
import { openLayer, openTiff, readBand, type Layer } from './tiff-file.js';

interface Opened extends Layer {
  readonly path: string;
  readonly header: Header;
  readonly mask: Mask | undefined;
}

/** Files often mark voids with a huge number and do not declare it. No ground is this far from sea level. */
const IMPOSSIBLE_HEIGHT = 32_000;

async function open(path: string): Promise<Opened> {
  const tiff = await openTiff(path);
  const layer = await openLayer(tiff);
  const header = await readHeader(layer.image, readSidecar(path));
  return { ...layer, path, header, mask: await findMask(path, tiff, layer.image) };
}

/** GeoTIFF over latitude and longitude. The first band of the first image holds the heights. */
export class GeoTiffFormat implements Format {
  #last: Opened | undefined;

  async describe(path: string): Promise<Grid> {
    const { lattice, warnings } = (await open(path)).header;
    return { path, ...lattice, warning: warnings.join('; ') || undefined };
  }

  async read(grid: Grid, { row, column, rows, columns }: Window): Promise<Float32Array> {
    const opened = this.#last?.path === grid.path ? this.#last : await open(grid.path);
    const { image, isLeftOut, header, mask } = opened;
    const top = header.southFirst ? grid.rows - row - rows : row;
    const window = [column, top, column + columns, top + rows];
    this.#last = undefined; // A failure would stay among the decoded tiles.
    const values = await readBand(image, 0, window);
    const valid = mask && (await readBand(mask.image, mask.band, window));
    this.#last = opened;
    const heights = new Float32Array(rows * columns);
    for (let y = 0; y < rows; y++) {
      const line = header.southFirst ? rows - 1 - y : y;
      for (let x = 0; x < columns; x++) {
        const index = line * columns + x;
        // A missing tile stands for no-data, which the library fills in wrongly for some types and byte orders.
        const value = isLeftOut(column + x, top + line) ? (header.noData ?? 0) : (values[index] as number);
        const height = value * header.scale + header.offset;
        const isVoid = value === header.noData || valid?.[index] === 0 || Math.abs(height) > IMPOSSIBLE_HEIGHT;
        heights[y * columns + x] = isVoid ? NaN : height;
      }
    }
    return heights;
  }
}
