import type { GeoTIFFImage } from 'geotiff';
import type { Band } from './geotiff-sidecar.js';

/** How the values of a GeoTIFF become metres above sea level. */
export interface Vertical {
  readonly noData: number | null;
  readonly scale: number;
  readonly offset: number;
  readonly warnings: string[];
}

/** The GeoTIFF keys of an image, by name. */
export type GeoKeys = Readonly<Record<string, unknown>>;

/** The three-dimensional forms of WGS 84 and of the systems that are taken as it. */
export const ELLIPSOIDAL = [4979, 4937, 4955, 6319, 4939, 7843, 6667, 4989];
/** The vertical systems of EPSG whose axis points down. */
const DEPTHS = [
  5336, 5612, 5614, 5706, 5715, 5734, 5739, 5789, 5831, 5861, 5862, 5863, 5864, 5865, 5866, 5867, 5873, 6357, 6358,
  6359, 7976, 8051, 8053, 8358, 8378, 8897, 9287, 9288, 9672,
];
/** The codes are EPSG's, of the unit and of the vertical systems that imply it. */
const UNITS = [
  { metres: 1, name: /^(m|met(er|re)s?)$/i, codes: [9001] },
  { metres: 0.1, name: /^(dm|decimet(er|re)s?)$/i, codes: [] },
  { metres: 0.01, name: /^(cm|centimet(er|re)s?)$/i, codes: [1033] },
  { metres: 0.001, name: /^(mm|millimet(er|re)s?)$/i, codes: [1025] },
  { metres: 1000, name: /^(km|kilomet(er|re)s?)$/i, codes: [9036] },
  {
    metres: 0.3048,
    name: /^((international|intl)[ _])?(ft|foot|feet)$/i,
    codes: [9002, 9095, 5614, 5754, 6130, 6131, 6132, 8050, 8051, 8228, 8897],
  },
  {
    metres: 1200 / 3937,
    name: /^(us survey f|ftus|us-ft|foot_us)/i,
    codes: [9003, 5702, 6358, 6359, 6360, 8052, 8053],
  },
];

function unitOf(keys: GeoKeys, name: string | undefined): { metres: number; warning?: string } {
  const code = Number(keys.VerticalUnitsGeoKey ?? keys.VerticalCSTypeGeoKey);
  const named = UNITS.find((unit) => unit.name.test(name ?? ''));
  const unit = named ?? UNITS.find(({ codes }) => codes.includes(code));
  if (unit) return unit;
  if (!name && keys.VerticalUnitsGeoKey === undefined) return { metres: 1 };
  const unknown = name ? JSON.stringify(name) : `EPSG:${code}`;
  const remedy = 'Name a known one, such as m, cm or ft, with: gdal_edit.py -units UNIT IN.tif';
  return { metres: 1, warning: `its unit ${unknown} is unknown, and is taken as metres. ${remedy}` };
}

// Without a vertical system the third axis means nothing, and writers leave any number in it.
function thirdAxis(image: GeoTIFFImage, keys: GeoKeys): Band {
  const system = keys.VerticalCSTypeGeoKey;
  if (system === undefined || ELLIPSOIDAL.includes(Number(system)) || image.getSamplesPerPixel() > 1) return {};
  const scale = image.fileDirectory.getValue('ModelPixelScale')?.[2] || 1;
  const [, , value = 0, , , height = 0] = image.fileDirectory.getValue('ModelTiepoint') ?? [];
  return { scale, offset: height - value * scale };
}

/** As in GDAL 3.6, the TIFF's scale, offset and unit come before the sidecar's, but its no-data value comes after. */
export async function readVertical(image: GeoTIFFImage, keys: GeoKeys, sidecar: Band): Promise<Vertical> {
  const tags = (await image.getGDALMetadata(0)) ?? {};
  const tagged = { scale: tags.SCALE, offset: tags.OFFSET };
  const { scale, offset } =
    [tagged, thirdAxis(image, keys)].find(({ scale = 1, offset = 0 }) => scale !== 1 || offset !== 0) ?? sidecar;
  const unit = unitOf(keys, typeof tags.UNITTYPE === 'string' ? tags.UNITTYPE.trim() : sidecar.unit);
  const warnings = unit.warning ? [unit.warning] : [];
  const system = Number(keys.VerticalCSTypeGeoKey);
  const isDepth = DEPTHS.includes(system) || /\bdepth\b/i.test(String(keys.VerticalCitationGeoKey));
  if (isDepth) warnings.push('its values are depths, and are taken as below mean sea level');
  // GeoTIFF 1.0 has codes of its own for heights above each ellipsoid.
  const isEllipsoid = system >= 5001 && system <= 5033;
  if (isEllipsoid || ELLIPSOIDAL.includes(system) || ELLIPSOIDAL.includes(Number(keys.GeographicTypeGeoKey))) {
    warnings.push('its heights are above the ellipsoid, but are taken as above mean sea level');
  }
  const metres = isDepth ? -unit.metres : unit.metres;
  const noData = sidecar.noData ?? image.getGDALNoData();
  const isFloat32 = image.getSampleFormat() === 3 && image.getBitsPerSample() === 32;
  return {
    noData: noData !== null && isFloat32 ? Math.fround(noData) : noData,
    scale: Number(scale ?? 1) * metres,
    offset: Number(offset ?? 0) * metres,
    warnings,
  };
}
