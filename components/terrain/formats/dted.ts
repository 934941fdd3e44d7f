import { statSync } from 'node:fs';
import type { Format } from '../grid.js';
import { cutShort, readExactly, readUpTo } from './file-bytes.js';

const LABEL_BYTES = 80;
/** The records UHL, DSI and ACC. */
const HEADER_BYTES = 3428;
const COLUMN_MARK = 0xaa;
const COLUMN_HEAD_BYTES = 8;
const CHECKSUM_BYTES = 4;
const TENTHS_OF_A_SECOND = 36_000;
const VOID = 0xffff;

// Files that came from tape have up to two labels before the header.
function findHeader(path: string): { header: string; firstColumn: number } {
  const text = readUpTo(path, 0, 3 * LABEL_BYTES).toString('latin1');
  const start = [0, LABEL_BYTES, 2 * LABEL_BYTES].find((offset) => text.startsWith('UHL', offset));
  if (start === undefined) throw new Error('this is not DTED: it has no UHL header');
  return { header: text.slice(start, start + LABEL_BYTES), firstColumn: start + HEADER_BYTES };
}

function damaged(what: string, text: string): Error {
  return new Error(`the DTED header is damaged: its ${what} is ${JSON.stringify(text)}`);
}

function angle(text: string, what: string, limit: number): number {
  const [, degrees, minutes, seconds, side] = /^(\d{3})(\d\d)(\d\d)([NSEW])$/.exec(text.toUpperCase()) ?? [];
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  if (!(size <= limit)) throw damaged(what, text);
  return side === 'S' || side === 'W' ? -size : size;
}

function count(text: string, what: string): number {
  if (!/^ *\d+$/.test(text) || Number(text) < 2) throw damaged(what, text);
  return Number(text);
}

function columnBytes(rows: number): number {
  return COLUMN_HEAD_BYTES + rows * 2 + CHECKSUM_BYTES;
}

function checkComplete(size: number, firstColumn: number, rows: number, columns: number): void {
  const present = (size - firstColumn) / columnBytes(rows);
  if (present >= columns) return;
  if (present < 1 || !Number.isInteger(present)) throw cutShort(firstColumn + columns * columnBytes(rows));
  throw new Error(
    `it has only ${present} of its ${columns} columns, and a partial cell is not supported. ` +
      'Convert it with: gdal_translate IN.dt1 OUT.tif',
  );
}

function checkColumn(record: Buffer, column: number): void {
  const end = record.length - CHECKSUM_BYTES;
  let sum = 0;
  for (let index = 0; index < end; index++) sum += record[index] as number;
  if (record[0] !== COLUMN_MARK || sum !== record.readUInt32BE(end)) {
    throw new Error(`column ${column} is damaged: its checksum is wrong`);
  }
}

// The standard has a sign and a magnitude. Some producers wrote two's complement, which would read as deeper than any sea.
function heightOf(bits: number): number {
  if (bits === VOID) return NaN;
  if (bits < 0x8000) return bits;
  return bits < 0xc000 ? 0x8000 - bits : bits - 0x10000;
}

/** DTED of any level: columns from west to east, each from south to north. */
export const dted: Format = {
  describe(path) {
    const { header, firstColumn } = findHeader(path);
    const west = angle(header.slice(4, 12), 'longitude', 180);
    const south = angle(header.slice(12, 20), 'latitude', 90);
    const longitudeStep = count(header.slice(20, 24), 'longitude interval') / TENTHS_OF_A_SECOND;
    const latitudeStep = count(header.slice(24, 28), 'latitude interval') / TENTHS_OF_A_SECOND;
    const columns = count(header.slice(47, 51), 'number of columns');
    const rows = count(header.slice(51, 55), 'number of rows');
    checkComplete(statSync(path).size, firstColumn, rows, columns);
    return { path, north: south + (rows - 1) * latitudeStep, west, latitudeStep, longitudeStep, rows, columns };
  },

  read(grid, { row, column, rows, columns }) {
    const length = columnBytes(grid.rows);
    const bytes = readExactly(grid.path, findHeader(grid.path).firstColumn + column * length, columns * length);
    const heights = new Float32Array(rows * columns);
    for (let x = 0; x < columns; x++) {
      const record = bytes.subarray(x * length, (x + 1) * length);
      checkColumn(record, column + x);
      for (let y = 0; y < rows; y++) {
        heights[y * columns + x] = heightOf(record.readUInt16BE(COLUMN_HEAD_BYTES + (grid.rows - 1 - row - y) * 2));
      }
    }
    return heights;
  },
};
