import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Format } from '../grid.js';
import { readExactly } from './file-bytes.js';

const VOID = -32768;

function southWestCorner(path: string): { south: number; west: number } {
  const [, ns, latitude, ew, longitude] = /([NS])(\d\d)([EW])(\d\d\d)/.exec(basename(path).toUpperCase()) ?? [];
  const south = Number(latitude) * (ns === 'S' ? -1 : 1);
  const west = Number(longitude) * (ew === 'W' ? -1 : 1);
  if (south >= -90 && south < 90 && Math.abs(west) <= 180) return { south, west };
  throw new Error('the name of an SRTM tile must give its south-west corner, as in N47E011.hgt');
}

function shapeOf(size: number): readonly [number, number] {
  const side = Math.sqrt(size / 2);
  if (Number.isInteger(side) && side > 1) return [side, side];
  if (size === 3601 * 1801 * 2) return [3601, 1801]; // Some tiles beyond 50° of latitude have half the columns.
  throw new Error(`expected a square of 16-bit heights, such as 1201 or 3601 a side, got ${size} bytes`);
}

/** SRTM tiles: one square degree of big-endian heights, with no header. */
export const hgt: Format = {
  describe(path) {
    const { south, west } = southWestCorner(path);
    const [rows, columns] = shapeOf(statSync(path).size);
    const steps = { latitudeStep: 1 / (rows - 1), longitudeStep: 1 / (columns - 1) };
    return { path, north: south + 1, west, rows, columns, ...steps };
  },

  read(grid, { row, column, rows, columns }) {
    const bytes = readExactly(grid.path, row * grid.columns * 2, rows * grid.columns * 2);
    const heights = new Float32Array(rows * columns);
    for (let y = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++) {
        const height = bytes.readInt16BE((y * grid.columns + column + x) * 2);
        heights[y * columns + x] = height === VOID ? NaN : height;
      }
    }
    return heights;
  },
};
