import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { GeoTIFF, GeoTIFFImage } from 'geotiff';
import { messageOf } from '../../../runtime/types/errors.js';
import { openLayer, openTiff } from './tiff-file.js';

/** A band that is 0 where the heights have a void. */
export interface Mask {
  readonly image: GeoTIFFImage;
  readonly band: number;
}

const FULL_SIZE_MASK = 4;
const ALPHA_KINDS = [1, 2];
/** Far more than a file has overviews. The chain of images in a damaged one may be a loop. */
const MOST_IMAGES = 64;

async function internalMask(tiff: GeoTIFF): Promise<GeoTIFFImage | undefined> {
  for (let index = 0; index < MOST_IMAGES; index++) {
    const { fileDirectory } = await tiff.getImage(index);
    if ((await fileDirectory.loadValue('NewSubfileType')) === FULL_SIZE_MASK)
      return (await openLayer(tiff, index)).image;
    if (fileDirectory.nextIFDByteOffset === 0) break;
  }
  return undefined;
}

async function externalMask(path: string): Promise<GeoTIFFImage | undefined> {
  try {
    return existsSync(path) ? (await openLayer(await openTiff(path))).image : undefined;
  } catch (error) {
    throw new Error(`cannot read ${basename(path)}: ${messageOf(error)}`, { cause: error });
  }
}

/** The mask of the heights, in GDAL's order: within the file, in a `.msk` beside it, or an alpha band. */
export async function findMask(path: string, tiff: GeoTIFF, heights: GeoTIFFImage): Promise<Mask | undefined> {
  const image = (await internalMask(tiff)) ?? (await externalMask(`${path}.msk`));
  if (image) {
    if (image.getWidth() === heights.getWidth() && image.getHeight() === heights.getHeight()) return { image, band: 0 };
    throw new Error(`its mask of ${image.getWidth()} by ${image.getHeight()} pixels is not the size of its heights`);
  }
  const extras = Array.from((await heights.fileDirectory.loadValue('ExtraSamples')) ?? []);
  const alpha = extras.findIndex((kind) => ALPHA_KINDS.includes(kind));
  return alpha < 0 ? undefined : { image: heights, band: heights.getSamplesPerPixel() - extras.length + alpha };
}
