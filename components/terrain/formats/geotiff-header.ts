import type { GeoTIFFImage } from 'geotiff';
import type { Lattice } from '../grid.js';
import type { Band } from './geotiff-sidecar.js';
import { ELLIPSOIDAL, readVertical, type GeoKeys, type Vertical } from './geotiff-vertical.js';

/** Where the pixels of a GeoTIFF are, and how they become metres. */
export interface Header extends Vertical {
  readonly lattice: Lattice;
  readonly southFirst: boolean;
}

const GEOGRAPHIC = 2;
const PIXEL_IS_POINT = 2;
const DEGREE_CODES = [9102, 9122];
const USER_DEFINED = 32767;
/** WGS 84, and what lies within two metres of it: ETRS89, NAD83, GDA94, GDA2020, JGD2011 and SIRGAS 2000. */
const LIKE_WGS_84 = [4326, 4258, 4269, 4617, 6318, 4283, 7844, 6668, 4674, ...ELLIPSOIDAL];
const REMEDY = 'Convert it with: gdalwarp -t_srs EPSG:4326 -r bilinear IN.tif OUT.tif';

function systemName(code: unknown, citation: unknown): string {
  const name = typeof citation === 'string' ? JSON.stringify(citation.split('|')[0]) : '';
  const epsg = typeof code === 'number' && code !== USER_DEFINED ? `EPSG:${code}` : '';
  return name && epsg ? `${name} (${epsg})` : name || epsg || 'with no name';
}

function checkGeographic(keys: GeoKeys): void {
  const projected = keys.ProjectedCSTypeGeoKey;
  if (projected !== undefined || (keys.GTModelTypeGeoKey ?? GEOGRAPHIC) !== GEOGRAPHIC) {
    const name = systemName(projected, keys.GTCitationGeoKey ?? keys.PCSCitationGeoKey);
    throw new Error(`the projection ${name} is not supported, only latitude and longitude. ${REMEDY}`);
  }
  const unit = keys.GeogAngularUnitsGeoKey;
  if (typeof unit === 'number' && !DEGREE_CODES.includes(unit)) {
    const name = systemName(keys.GeographicTypeGeoKey, keys.GeogCitationGeoKey);
    throw new Error(`the system ${name} is not supported, as it is not in degrees. ${REMEDY}`);
  }
}

function datumWarnings(keys: GeoKeys): string[] {
  const code = keys.GeographicTypeGeoKey;
  if (typeof code !== 'number' || LIKE_WGS_84.includes(code)) return [];
  const name = systemName(code, keys.GeogCitationGeoKey);
  return /WGS.?(19)?84/i.test(name) ? [] : [`its system ${name} is taken as WGS 84. ${REMEDY}`];
}

/** The position of the raster's origin, and the steps from one pixel to the next. */
function placement(image: GeoTIFFImage): { x: number; y: number; stepX: number; stepY: number } {
  const [stepX = NaN, skewX, , x = NaN, skewY, stepY = NaN, , y = NaN] =
    image.fileDirectory.getValue('ModelTransformation') ?? [];
  if (skewX || skewY) throw new Error(`a rotated grid is not supported. ${REMEDY}`);
  if (!Number.isNaN(stepX)) return { x, y, stepX, stepY };
  const [column = NaN, row = NaN, , tieX = NaN, tieY = NaN] = image.fileDirectory.getValue('ModelTiepoint') ?? [];
  const [width = NaN, height = NaN] = image.fileDirectory.getValue('ModelPixelScale') ?? [];
  return { x: tieX - column * width, y: tieY + row * height, stepX: width, stepY: -height };
}

/** Reads the tags of an image, and refuses one that is not a grid of heights over latitude and longitude. */
export async function readHeader(image: GeoTIFFImage, sidecar: Band): Promise<Header> {
  const keys: GeoKeys = image.getGeoKeys() ?? {};
  checkGeographic(keys);
  if (image.fileDirectory.getValue('PhotometricInterpretation') === 2) {
    throw new Error('this is a colour picture, not a grid of heights');
  }
  const { x, y, stepX, stepY } = placement(image);
  if (!Number.isFinite(x + y + stepX + stepY) || stepX <= 0 || stepY === 0) {
    throw new Error('this TIFF does not say where on the earth it lies');
  }
  const [rows, columns] = [image.getHeight(), image.getWidth()];
  if (rows < 2 || columns < 2) throw new Error(`expected at least 2 by 2 heights, got ${columns} by ${rows}`);
  const toCentre = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const [first, last] = [y + toCentre * stepY, y + (toCentre + rows - 1) * stepY];
  if (Math.max(Math.abs(first), Math.abs(last)) > 90.001 || Math.abs(x) > 361 || (columns - 1) * stepX > 361) {
    throw new Error(`its corner at ${x}, ${y} and its size are not degrees of longitude and latitude. ${REMEDY}`);
  }
  const vertical = await readVertical(image, keys, sidecar);
  const steps = { latitudeStep: Math.abs(stepY), longitudeStep: stepX };
  return {
    lattice: { north: Math.max(first, last), west: x + toCentre * stepX, rows, columns, ...steps },
    southFirst: stepY > 0,
    ...vertical,
    warnings: [...vertical.warnings, ...datumWarnings(keys)],
  };
}
