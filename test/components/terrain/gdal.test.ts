import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { requireProgram } from '../../support/requirements.js';
import { gdal, hills, point, posts, startTerrain, writeSource } from './rig.js';

const TRANSLATE = 'gdal_translate -q -a_srs EPSG:4326';

function gdalHeights(folder: string, file: string, places: number[][]): number[] {
  const input = places.map(([latitude, longitude]) => `${longitude} ${latitude}\n`).join('');
  return gdal(folder, `gdallocationinfo -valonly -geoloc ${file}`, input).trim().split('\n').map(Number);
}

function pairs(max: number, count: number): number[][] {
  return fc.sample(fc.noBias(fc.tuple(fc.nat(max), fc.nat(max))), { seed: 1, numRuns: count });
}

test('all three formats give the heights of gdallocationinfo, in four hemispheres and across edges', async (context) => {
  requireProgram(context, 'gdallocationinfo');
  const folder = tempFolder();
  const post = (row: number, column: number) => ((row * 37 + column * 101 + ((row * column) % 89)) % 1500) - 300;
  writeSource(folder, posts(2401, post), 1, -1, 1 / 1200);
  const tiles = { N00W001: [0, 0], N00E000: [1, 0], S01W001: [0, 1], S01E000: [1, 1] };
  const edges = [0, 1, 255, 256, 257, 1199, 1200, 1201, 2399, 2400];
  const indices = [...edges.flatMap((row) => edges.map((column) => [row, column])), ...pairs(2400, 200)];
  const place = ([row, column]: number[]) => [1 - row / 1200, column / 1200 - 1];
  const inner = indices.filter(([row, column]) => row < 2400 && column < 2400);
  const bilinear = ([row, column]: number[]) =>
    0.75 * (0.4 * post(row, column) + 0.6 * post(row, column + 1)) +
    0.25 * (0.4 * post(row + 1, column) + 0.6 * post(row + 1, column + 1));

  const formats = { hgt: '-of SRTMHGT', dt1: '-of DTED', tif: '-co TILED=YES -co COMPRESS=DEFLATE -co ZLEVEL=1' };
  for (const [extension, options] of Object.entries(formats)) {
    mkdirSync(join(folder, extension));
    const files = Object.entries(tiles).map(([name, [x, y]]) => {
      // The GeoTIFFs share no posts, as those of Copernicus do not.
      const size = extension === 'tif' ? `${1200 + x} ${1200 + y}` : '1201 1201';
      const file = `${extension}/${name}.${extension}`;
      gdal(folder, `${TRANSLATE} ${options} -srcwin ${x * 1200} ${y * 1200} ${size} source.bil ${file}`);
      return file;
    });
    gdal(folder, `gdalbuildvrt -q all.vrt ${files.join(' ')}`);
    const { heights } = await startTerrain({ elevation: join(folder, extension) });
    expect(await heights(indices.map(place)), extension).toEqual(gdalHeights(folder, 'all.vrt', indices.map(place)));
    const between = await heights(inner.map(([row, column]) => place([row + 0.25, column + 0.6])));
    expect(between, extension).toEqual(inner.map((index) => expect.closeTo(bilinear(index), 4)));
  }
});

test('lineOfSight agrees with gdal_viewshed on 95 % of cells', async (context) => {
  requireProgram(context, 'gdal_viewshed');
  const folder = tempFolder({ 'N47E011.hgt': posts(1201, hills) });
  const [cells, half, tower, target] = [601, 30_050, 400, 10];
  writeFiles(folder, { 'local.prj': '+proj=aeqd +lat_0=47.5 +lon_0=11.5 +datum=WGS84' });
  const extent = `-te ${-half} ${-half} ${half} ${half} -ts ${cells} ${cells}`;
  gdal(folder, `gdalwarp -q -t_srs local.prj ${extent} -et 0 -r bilinear -ot Float32 N47E011.hgt local.tif`);
  gdal(folder, `gdal_viewshed -q -cc 1 -ox 0 -oy 0 -oz ${tower} -tz ${target} local.tif seen.tif`);
  gdal(folder, 'gdal_translate -q -of EHdr seen.tif seen.bil');
  const seen = readFileSync(join(folder, 'seen.bil'));
  const sample = pairs(cells - 1, 3000);
  const pixels = sample.map(([row, column]) => `${column + 0.5} ${row + 0.5}\n`).join('');
  const places = gdal(folder, 'gdaltransform -t_srs EPSG:4326 -output_xy local.tif', pixels)
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number).reverse());

  const { kernel, server, height, heights } = await startTerrain({ elevation: join(folder, 'N47E011.hgt') });
  const eye = point(47.5, 11.5, (await height(47.5, 11.5)) + tower);
  const grounds = await heights(places);
  const sights = await kernel.until(
    Promise.all(places.map(([y, x], index) => server.lineOfSight(eye, point(y, x, grounds[index] + target)))),
  );
  const share = (test: (visible: boolean, index: number) => boolean) =>
    sights.filter(({ visible }, index) => test(visible, index)).length / sights.length;
  const agreement = share((visible, index) => visible === seen[sample[index][0] * cells + sample[index][1]] > 0);
  expect(agreement).toBeGreaterThan(0.95);
  // With nearly all cells seen or hidden, a constant answer would agree too.
  expect(Math.abs(share((visible) => visible) - 0.5)).toBeLessThan(0.35);
});

test('GeoTIFFs of every layout give the same heights', async (context) => {
  requireProgram(context, 'gdal_translate');
  const folder = tempFolder();
  const height = (row: number, column: number) => (row === 7 && column === 9 ? -32768 : hills(row, column));
  writeSource(folder, posts(300, height), 0, 0, 0.001);
  const layouts = [
    '-co COMPRESS=LZW -co PREDICTOR=2',
    '-co COMPRESS=DEFLATE -co PREDICTOR=3 -ot Float32 -co TILED=YES -co BLOCKXSIZE=48 -co BLOCKYSIZE=32',
    '-co ENDIANNESS=BIG -co BLOCKYSIZE=1',
    '-co BIGTIFF=YES -co COMPRESS=PACKBITS -ot Float64',
    '-co COMPRESS=ZSTD -co BLOCKYSIZE=300',
    '-co COMPRESS=LERC -ot Int32',
    '-of COG',
    '-mo AREA_OR_POINT=Point -b 1 -b 1',
    '-ot UInt16 -scale -1000 1000 0 4000 -a_scale 0.5 -a_offset -1000 -a_nodata 65535',
  ];
  // Each lies a degree east of the last, and the fifth across the date line.
  layouts.forEach((options, index) => {
    const corners = [175.9 + index - 0.0005, -32.9995, 175.9 + index + 0.2995, -33.2995].join(' ');
    gdal(folder, `${TRANSLATE} -a_ullr ${corners} ${options} source.bil ${index}.tif`);
  });
  const { heights, height: heightAt } = await startTerrain({ elevation: folder });
  const sample = [[0, 0], [299, 299], [7, 8], [8, 9], ...pairs(299, 60)];
  for (const [index, options] of layouts.entries()) {
    const place = ([row, column]: number[]) => [-33 - row / 1000, ((355.9 + index + column / 1000) % 360) - 180];
    const expected = sample.map(([row, column]) => Math.round(hills(row, column)) + 0);
    expect(await heights(sample.map(place)), options).toEqual(expected);
    const [latitude, longitude] = place([7.5, 9.5]);
    await expect(heightAt(latitude, longitude), options).rejects.toThrow(`${index}.tif has a void at`);
  }
});

test('a GeoTIFF may be in feet or upside down, and its edge pixels reach half a step', async (context) => {
  requireProgram(context, 'gdal_translate');
  const folder = tempFolder();
  writeSource(
    folder,
    posts(10, (row, column) => 1000 + 100 * row + column),
    9.95,
    0.05,
    0.1,
  );
  gdal(folder, 'gdal_translate -q -a_srs EPSG:4269+8228 source.bil feet.tif');
  gdal(folder, `${TRANSLATE} -a_ullr 20 9 21 10 source.bil flipped.tif`);
  gdal(folder, 'gdal_translate -q -a_srs EPSG:4230 -a_ullr 30 10 31 9 source.bil old.tif');
  const { height, kernel } = await startTerrain({ elevation: folder });
  expect(await height(9.95, 0.05)).toBeCloseTo(304.8, 3);
  expect(await height(9.95, 20.05)).toBe(1900);
  expect(await height(9.001, 20.999)).toBe(1009);
  await expect(height(8.999, 20.5)).rejects.toThrow('is outside the elevation data');
  expect(kernel.logs.join('\n')).toMatch(/old\.tif: its system "ED50" \(EPSG:4230\) is taken as WGS 84/);
});

test('DTED far north has wider columns, and its voids and damage are told', async (context) => {
  requireProgram(context, 'gdal_translate');
  const folder = tempFolder();
  const height = (row: number, column: number) => (row < 3 && column < 6 ? -32767 : hills(row * 9, column * 9));
  writeSource(folder, posts(121, height), 61, -150, 1 / 120);
  const corners = [-150 - 1 / 120, 61 + 1 / 240, -149 + 1 / 120, 60 - 1 / 240].join(' ');
  gdal(folder, `${TRANSLATE} -of DTED -outsize 61 121 -a_nodata -32767 -a_ullr ${corners} source.bil n60.dt0`);
  const good = readFileSync(join(folder, 'n60.dt0'));
  const labelled = Buffer.concat([Buffer.from('VOL1'.padEnd(80) + 'HDR1'.padEnd(80)), good]);
  const places = pairs(55, 100).map(([row, column]) => [60 + row / 60, -150 + column / 60]);
  const terrain = await startTerrain({ elevation: tempFolder({ 'DTED/W150/N60.DT0': labelled }) });
  expect(await terrain.heights(places)).toEqual(gdalHeights(folder, 'n60.dt0', places));
  await expect(terrain.height(61, -150)).rejects.toThrow('N60.DT0 has a void at latitude 61, longitude -150');

  const flipped = good.map((byte, index) => (index === 4000 ? byte ^ 1 : byte));
  const damaged = await startTerrain({ elevation: tempFolder({ 'n60.dt0': flipped }) });
  await expect(damaged.height(60.5, -149.5)).rejects.toThrow(/n60\.dt0: .*column 2 is damaged/);
  const short = tempFolder({ 'n60.dt0': good.subarray(0, -1) });
  await expect(startTerrain({ elevation: short })).rejects.toThrow(/n60\.dt0: the file is cut short/);
  const partial = tempFolder({ 'n60.dt0': Buffer.concat([good.subarray(0, 3428), good.subarray(3428 + 10 * 254)]) });
  await expect(startTerrain({ elevation: partial })).rejects.toThrow(/only 51 of its 61 columns.*gdal_translate/);
});

test('a GeoTIFF that cannot be used is refused with the reason', async (context) => {
  requireProgram(context, 'gdal_translate');
  const folder = tempFolder();
  writeSource(folder, posts(100, hills), 48, 11, 0.01);
  gdal(folder, `${TRANSLATE} -co COMPRESS=DEFLATE source.bil good.tif`);
  gdal(folder, 'gdalwarp -q -t_srs EPSG:32632 good.tif utm.tif');
  gdal(folder, 'gdal_translate -q -co PROFILE=BASELINE good.tif plain.tif');
  gdal(folder, 'gdal_translate -q -ot Byte -b 1 -b 1 -b 1 -co PHOTOMETRIC=RGB good.tif photo.tif');
  gdal(folder, 'gdal_translate -q -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2 good.tif big.tif');
  const good = readFileSync(join(folder, 'good.tif'));
  writeFiles(folder, { 'short.tif': good.subarray(0, -10), 'good.tif': Buffer.from(good).fill(7, 1000, 5000) });
  await expect(startTerrain({ elevation: join(folder, 'utm.tif') })).rejects.toThrow(
    /utm\.tif: the projection "WGS 84 \/ UTM zone 32N" \(EPSG:32632\) is not supported.*gdalwarp/,
  );
  const { kernel, height } = await startTerrain({ elevation: folder });
  const log = kernel.logs.join('\n');
  expect(log).toContain('plain.tif: this TIFF does not say where on the earth it lies');
  expect(log).toContain('photo.tif: this is a colour picture');
  expect(log).toContain('big.tif: a big-endian TIFF with a predictor');
  expect(log).toContain('short.tif: the file is cut short');
  await expect(height(47.9, 11.1)).rejects.toThrow(/good\.tif: cannot read its heights: \w+/);
  await expect(height(0, 0)).rejects.toThrow(/outside the elevation data.*UTM zone 32N/);
});
