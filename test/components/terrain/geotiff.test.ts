import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { ElevationFiles } from '../../../components/terrain/formats/elevation-files.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { requireProgram } from '../../support/requirements.js';
import { gdal, posts, writeSource } from './rig.js';

const SIDE = 40;
const TRANSLATE = 'gdal_translate -q -a_srs EPSG:4326';
const WARP = 'gdalwarp -q -s_srs EPSG:4326';
const TILES = '-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16';
const SPARSE = `${TILES} -co SPARSE_OK=TRUE`;
const SIDECAR = '--config GDAL_PAM_ENABLED YES -co PROFILE=GeoTIFF';
const SCALED = '-a_scale 0.1 -a_offset 50';

// The void covers one tile and parts of others. One height is 0, which must not pass for a void.
const stored = (row: number, column: number) => (row < 19 && column >= 13 && column < 35 ? NaN : 3 * row + 2 * column);
const scaled = (value: number) => value / 10 + 50;
const band = (xml: string) => `<PAMDataset><PAMRasterBand band="1">${xml}</PAMRasterBand></PAMDataset>`;

let folder: string;
beforeEach((context) => {
  requireProgram(context, 'gdal_translate');
  folder = tempFolder();
  const source = (row: number, column: number) => (Number.isNaN(stored(row, column)) ? -32768 : stored(row, column));
  writeSource(folder, posts(SIDE, source), 48, 11, 1 / 64);
});

const make = (command: string) => gdal(folder, `${command} source.bil a.tif`);
const survey = () => new ElevationFiles().survey(join(folder, 'a.tif'));

/** Compares all heights and voids, and those of a window that is not on the edges of tiles. Gives the warning. */
async function expectHeights(metres = (value: number) => value): Promise<string | undefined> {
  const { grids, problems } = await survey();
  expect(problems).toEqual([]);
  for (const window of [
    { row: 0, column: 0, rows: SIDE, columns: SIDE },
    { row: 9, column: 21, rows: 25, columns: 18 },
  ]) {
    const heights = await new ElevationFiles().read(grids[0], window);
    const { row, column, rows, columns } = window;
    const expected = (_: unknown, at: number) =>
      metres(stored(row + Math.floor(at / columns), column + (at % columns)));
    const text = (height: number) => height.toFixed(3);
    expect(Array.from(heights, text)).toEqual(Array.from({ length: rows * columns }, expected).map(text));
  }
  return grids[0].warning;
}

test.for([
  ['LERC with NaN', `${WARP} -ot Float32 -dstnodata nan -co COMPRESS=LERC -co BLOCKYSIZE=30`],
  ['LERC in ZSTD', `${WARP} -ot Float32 -dstnodata nan -co COMPRESS=LERC_ZSTD -of COG`],
  ['LERC in Deflate', `${WARP} -ot Float64 -dstnodata nan -co COMPRESS=LERC_DEFLATE ${TILES}`],
  ['sparse tiles of NaN', `${WARP} -ot Float32 -dstnodata nan ${SPARSE}`],
  ['sparse tiles of -inf', `${WARP} -ot Float32 -dstnodata -inf ${SPARSE}`],
  ['big-endian sparse tiles', `${TRANSLATE} ${SPARSE} -co ENDIANNESS=BIG`],
  ['an alpha band', `${WARP} -ot Float32 -dstalpha -dstnodata None`],
  ['an internal mask', `${TRANSLATE} -a_nodata none -ot Byte -mask mask,1 -of COG -co BLOCKSIZE=16`],
  ['a mask beside it', `${TRANSLATE} -a_nodata none -ot Byte -mask mask,1 --config GDAL_TIFF_INTERNAL_MASK NO`],
  ['no-data in a sidecar', `${WARP} -dstnodata -9999 ${SIDECAR}`],
  ['12 bits', `${WARP} -ot UInt16 -dstnodata 4095 -co NBITS=12`],
])('a GeoTIFF with %s has its heights and voids', async ([, command]) => {
  make(command);
  expect(await expectHeights()).toBeUndefined();
});

test('without no-data a sparse tile is at sea level', async () => {
  make(`${TRANSLATE} -a_nodata none -ot Byte ${SPARSE}`);
  await expectHeights((value) => value || 0);
});

test.for([
  ['EPSG:4326+3855', scaled, /^$/],
  ['EPSG:4269+6360', (value: number) => (scaled(value) * 1200) / 3937, /^$/],
  ['EPSG:4326+5715', (value: number) => -scaled(value), /^its values are depths/],
  ['EPSG:4937', scaled, /^its heights are above the ellipsoid/],
] as const)('scale and offset count in the system %s', async ([system, metres, warning]) => {
  make(`gdal_translate -q -a_srs ${system} ${SCALED}`);
  expect((await expectHeights(metres)) ?? '').toMatch(warning);
});

test('a sidecar gives scale, offset and unit, and a damaged one is refused', async () => {
  make(`${TRANSLATE} ${SCALED} ${SIDECAR}`);
  await expectHeights(scaled);
  const withSidecar = (xml: string) => writeFiles(folder, { 'a.tif.aux.xml': band(xml) });
  for (const [unit, metres] of Object.entries({ Meters: 1, cm: 0.01, 'international foot': 0.3048, cubit: 1 })) {
    withSidecar(`<NoDataValue>-32768</NoDataValue><UnitType>${unit}</UnitType>`);
    const warning = await expectHeights((value) => value * metres);
    expect(warning ?? '').toMatch(unit === 'cubit' ? 'its unit "cubit" is unknown' : /^$/);
  }
  const utf16 = Buffer.from(`\ufeff${band('<NoDataValue>-32768</NoDataValue><Scale>2</Scale>')}`, 'utf16le');
  writeFiles(folder, { 'a.tif.aux.xml': utf16 });
  await expectHeights((value) => 2 * value);
  for (const xml of ['<Scale>', '<Scale>half</Scale>']) {
    withSidecar(xml);
    expect((await survey()).problems).toEqual([expect.stringContaining('a.tif: cannot read a.tif.aux.xml: ')]);
  }
});

test('a unit in the TIFF counts, and its tags come before a sidecar', async () => {
  writeFiles(folder, { 'source.bil.aux.xml': band('<UnitType>cm</UnitType><Scale>10</Scale>') });
  make(`${TRANSLATE} --config GDAL_PAM_ENABLED YES`);
  await expectHeights((value) => value / 10);
  writeFiles(folder, { 'a.tif.aux.xml': band('<Scale>2</Scale><UnitType>m</UnitType>') });
  await expectHeights((value) => value / 10);
});

test.for([
  ['predictor 2 with 64-bit floats', '-ot Float64 -co COMPRESS=DEFLATE -co PREDICTOR=2'],
  ['the compression LZMA', '-co COMPRESS=LZMA'],
  ['a TIFF of 20-bit unsigned integers', '-ot UInt32 -co NBITS=20'],
  ['a TIFF of 64-bit integers', '-ot Int64'],
  ['a TIFF of 24-bit unsigned integers', '-ot UInt32 -co NBITS=24'],
  ['a big-endian TIFF of 12-bit unsigned integers', '-ot UInt16 -co NBITS=12 -co ENDIANNESS=BIG'],
  ['LERC with interleaved bands of 32-bit floats', '-ot Float32 -b 1 -b 1 -co COMPRESS=LERC'],
])('%s is refused as the file is opened', async ([cause, options]) => {
  make(`${TRANSLATE} ${options}`);
  const remedy = 'Convert it with: gdal_translate -ot Float32 IN.tif OUT.tif';
  expect((await survey()).problems).toEqual([`${join(folder, 'a.tif')}: ${cause} is not supported. ${remedy}`]);
});

test('a chain of images that loops does not hold up the start', async () => {
  make(`${TRANSLATE} -co ENDIANNESS=LITTLE`);
  const bytes = readFileSync(join(folder, 'a.tif'));
  const first = bytes.readUInt32LE(4);
  bytes.writeUInt32LE(first, first + 2 + 12 * bytes.readUInt16LE(first));
  writeFiles(folder, { 'a.tif': bytes });
  await expectHeights();
});
