import { statSync } from 'node:fs';
import { GeoTIFF, type GeoTIFFImage } from 'geotiff';
import { cutShort, readUpTo } from './file-bytes.js';
import { checkEncoding } from './geotiff-encoding.js';
import { lercDecoderFor } from './geotiff-lerc.js';

type Source = Parameters<typeof GeoTIFF.fromSource>[0];

/** An image that can be decoded. */
export interface Layer {
  readonly image: GeoTIFFImage;
  /** Whether the file leaves out the tile or strip that has this pixel of the first band. */
  readonly isLeftOut: (x: number, y: number) => boolean;
}

/** Neighbouring windows share tiles and strips, so this much of them stays decoded. */
const DECODED_BYTES = 64 * 2 ** 20;
/** The library asks for up to this much beyond what it needs. */
const READ_AHEAD = 4096;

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

/** Opens a TIFF without holding on to its file. */
export async function openTiff(path: string): Promise<GeoTIFF> {
  if (!/^(II[*+]\0|MM\0[*+])/.test(readUpTo(path, 0, 4).toString('latin1'))) throw new Error('this is not a TIFF file');
  const tiff = await GeoTIFF.fromSource(sourceOf(path, statSync(path).size), { cache: true });
  // Tags that the library reads later are taken as little-endian, whatever the file is.
  tiff.parser.eager = true;
  return tiff;
}

/** One image of a TIFF. It is refused if it is cut short or cannot be decoded. */
export async function openLayer(tiff: GeoTIFF, imageIndex = 0): Promise<Layer> {
  const image = await tiff.getImage(imageIndex);
  const { fileDirectory, isTiled } = image;
  const offsets = (await fileDirectory.loadValue(isTiled ? 'TileOffsets' : 'StripOffsets')) ?? [];
  const lengths = (await fileDirectory.loadValue(isTiled ? 'TileByteCounts' : 'StripByteCounts')) ?? [];
  let end = 0;
  for (let index = 0; index < offsets.length; index++) {
    end = Math.max(end, Number(offsets[index]) + Number(lengths[index]));
  }
  if (end > (tiff.source.fileSize ?? 0)) throw cutShort(end);
  await checkEncoding(image);
  const [width, height] = [image.getTileWidth(), image.getTileHeight()];
  const across = Math.ceil(image.getWidth() / width);
  return { image, isLeftOut: (x, y) => !lengths[Math.floor(y / height) * across + Math.floor(x / width)] };
}

function limitDecoded(image: GeoTIFFImage): void {
  const count = Object.keys(image.tiles ?? []).length;
  const each = image.getTileWidth() * image.getTileHeight() * image.getBytesPerPixel();
  if (count > 1 && count * each > DECODED_BYTES) image.tiles = [];
}

/** The values of one band, row by row, within the pixel edges left, top, right and bottom. */
export async function readBand(image: GeoTIFFImage, band: number, window: number[]): Promise<ArrayLike<number>> {
  const values = await image.readRasters({ window, samples: [band], interleave: true, pool: lercDecoderFor(image) });
  limitDecoded(image);
  return values;
}
