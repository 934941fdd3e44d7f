import { statSync } from 'node:fs';
import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import type { Format, Grid, Window } from '../grid.js';
import { cutShort, readUpTo } from './file-bytes.js';
import { readHeader, type Header } from './geotiff-header.js';

type Source = Parameters<typeof GeoTIFF.fromSource>[0];

/** Neighbouring windows share tiles and strips, so this much of them stays decoded. */
const DECODED_BYTES = 64 * 2 ** 20;
/** The library asks for up to this much beyond what it needs. */
const READ_AHEAD = 4096;
/** Files often mark voids with a huge number and do not declare it. No ground is this far from sea level. */
const IMPOSSIBLE_HEIGHT = 32_000;

// The library's own source keeps its file open, and reads zeros beyond the end of a damaged one.
function sourceOf(path: string, size: number): Source {
  const fetchSlice: Source['fetchSlice'] = async ({ offset, length }) => {
    if (offset >= size || offset + length > size + READ_AHEAD) throw cutShort(offset + length);
    const bytes = new Uint8Array(length);
    bytes.set(readUpTo(path, offset, length));
    return { offset, length, data: bytes.buffer };
  };
  const fetch: Source['fetch'] = (slices) => Promise.all(slices.map(async (slice) => (await fetchSlice(slice)).data));
  return { fetch, fetchSlice, fileSize: size, close: async () => {} };
}

async function checkComplete({ fileDirectory, isTiled }: GeoTIFFImage, size: number): Promise<void> {
  const offsets = (await fileDirectory.loadValue(isTiled ? 'TileOffsets' : 'StripOffsets')) ?? [];
  const lengths = (await fileDirectory.loadValue(isTiled ? 'TileByteCounts' : 'StripByteCounts')) ?? [];
  let end = 0;
  for (let index = 0; index < offsets.length; index++) {
    end = Math.max(end, Number(offsets[index]) + Number(lengths[index]));
  }
  if (end > size) throw cutShort(end);
}

async function open(path: string): Promise<{ path: string; image: GeoTIFFImage; header: Header }> {
  if (!/^(II[*+]\0|MM\0[*+])/.test(readUpTo(path, 0, 4).toString('latin1'))) throw new Error('this is not a TIFF file');
  const { size } = statSync(path);
  const tiff = await GeoTIFF.fromSource(sourceOf(path, size), { cache: true });
  // Tags that the library reads later are taken as little-endian, whatever the file is.
  tiff.parser.eager = true;
  const image = await tiff.getImage();
  await checkComplete(image, size);
  // The library undoes a predictor in this machine's byte order, and would give wrong heights without a word.
  if (!image.littleEndian && ((await image.fileDirectory.loadValue('Predictor')) ?? 1) !== 1) {
    throw new Error(
      'a big-endian TIFF with a predictor is not supported. Convert it with: gdal_translate IN.tif OUT.tif',
    );
  }
  return { path, image, header: await readHeader(image) };
}

function limitDecoded(image: GeoTIFFImage): void {
  const count = Object.keys(image.tiles ?? []).length;
  const each = image.getTileWidth() * image.getTileHeight() * image.getBytesPerPixel();
  if (count > 1 && count * each > DECODED_BYTES) image.tiles = [];
}

/** GeoTIFF over latitude and longitude. The first band of the first image holds the heights. */
export class GeoTiffFormat implements Format {
  #last: Awaited<ReturnType<typeof open>> | undefined;

  async describe(path: string): Promise<Grid> {
    const { lattice, warning } = (await open(path)).header;
    return { path, ...lattice, warning };
  }

  async read(grid: Grid, { row, column, rows, columns }: Window): Promise<Float32Array> {
    const opened = this.#last?.path === grid.path ? this.#last : await open(grid.path);
    const { image, header } = opened;
    const top = header.southFirst ? grid.rows - row - rows : row;
    const window = [column, top, column + columns, top + rows];
    this.#last = undefined; // A failure would stay among the decoded tiles.
    const values = await image.readRasters({ window, samples: [0], interleave: true });
    this.#last = opened;
    limitDecoded(image);
    const heights = new Float32Array(rows * columns);
    for (let y = 0; y < rows; y++) {
      const start = (header.southFirst ? rows - 1 - y : y) * columns;
      for (let x = 0; x < columns; x++) {
        const value = values[start + x] as number;
        const height = value * header.scale + header.offset;
        heights[y * columns + x] = value === header.noData || Math.abs(height) > IMPOSSIBLE_HEIGHT ? NaN : height;
      }
    }
    return heights;
  }
}
