import type { GeoTIFFImage } from 'geotiff';
import { LERC } from './geotiff-lerc.js';

const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];
const SAMPLES = new Map([
  [UNSIGNED, { name: 'unsigned integers', sizes: [8, 16, 32] }],
  [SIGNED, { name: 'integers', sizes: [8, 16, 32] }],
  [FLOAT, { name: 'floats', sizes: [16, 32, 64] }],
]);
/** None, LZW, Deflate by both its codes, PackBits, ZSTD and LERC. */
const COMPRESSIONS = [1, 5, 8, 32946, 32773, 50000, LERC];
const OTHER_COMPRESSIONS = new Map([
  [7, 'JPEG'],
  [34925, 'LZMA'],
  [50001, 'WebP'],
  [50002, 'JPEG XL'],
]);

async function unsupported(image: GeoTIFFImage): Promise<string | undefined> {
  const compression = image.fileDirectory.getValue('Compression') ?? 1;
  const predictor = (await image.fileDirectory.loadValue('Predictor')) ?? 1;
  const [format, bits] = [image.getSampleFormat(), image.getBitsPerSample()];
  const interleaved = image.planarConfiguration === 1 && image.getSamplesPerPixel() > 1;
  const { name = 'complex or untyped numbers', sizes = [] } = SAMPLES.get(format) ?? {};
  if (!COMPRESSIONS.includes(compression)) {
    return `the compression ${OTHER_COMPRESSIONS.get(compression) ?? compression}`;
  }
  // The library unpacks odd sizes only below 16 bits, and both that and a predictor only in this machine's byte order.
  const unpacks = format === UNSIGNED && bits < (image.littleEndian ? 16 : 8) && !interleaved;
  if (!sizes.includes(bits) && !unpacks)
    return `a ${image.littleEndian ? '' : 'big-endian '}TIFF of ${bits}-bit ${name}`;
  if (predictor !== 1 && !image.littleEndian) return 'a big-endian TIFF with a predictor';
  if (predictor === 2 && bits === 64) return 'predictor 2 with 64-bit floats';
  // LERC moves their NaN or their alpha band into masks, in ways that depend on the writer's version.
  if (compression === LERC && interleaved && (format === FLOAT || bits === 8)) {
    return `LERC with interleaved bands of ${bits}-bit ${name}`;
  }
  return undefined;
}

/** Refuses an image that the library would fail to decode, or decode wrongly. */
export async function checkEncoding(image: GeoTIFFImage): Promise<void> {
  const what = await unsupported(image);
  if (what) throw new Error(`${what} is not supported. Convert it with: gdal_translate -ot Float32 IN.tif OUT.tif`);
}
