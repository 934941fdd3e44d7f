import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ElevationFiles } from '../../../components/terrain/formats/elevation-files.js';
import { TerrainServer } from '../../../gen/terrain_server.js';
import { startKernel } from '../../../host/index.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { at, BUS, hills, point, posts, startTerrain, terrainConfig } from './rig.js';

const level = (height: number) => posts(11, () => height);

test('a folder is searched in depth and in any letter case, from beside the configuration', async () => {
  const configDir = tempFolder({
    'Höhen 1/a/n47e011.HGT': level(1),
    'Höhen 1/S34W071.SRTMGL1.hgt': level(2),
    'Höhen 1/._N47E011.hgt': 'from macOS',
    'Höhen 1/readme.txt': 'text',
  });
  const { heights, kernel } = await startTerrain({ elevation: 'Höhen 1' }, { configDir });
  const places = [point(47.5, 11.5), point(-33.5, -70.5), point(-33.5, 289.5)];
  expect(await heights(places.map(({ latitude, longitude }) => [latitude, longitude]))).toEqual([1, 2, 2]);
  expect(kernel.logs.join('\n')).toContain('the terrain comes from 2 files');
  expect(kernel.logs.join('\n')).not.toContain('left out');
});

test.for([
  ['missing', {}, 'elevation: there is no file or folder at'],
  ['.', { 'N47E011.hgt.zip': 'PK' }, 'the folder has no GeoTIFF (.tif, .tiff), DTED'],
  ['alps.hgt', { 'alps.hgt': level(0) }, 'must give its south-west corner'],
  ['N47E011.hgt', { 'N47E011.hgt': level(0).subarray(2) }, 'got 240 bytes'],
  ['a.tif', { 'a.tif': '<html>Please log in</html>' }, 'a.tif: this is not a TIFF file'],
  ['a.dt1', { 'a.dt1': '' }, 'a.dt1: this is not DTED'],
] as const)('the start fails for the elevation %s', async ([name, files, reason]) => {
  await expect(startTerrain({ elevation: join(tempFolder(files), name) })).rejects.toThrow(reason);
});

test('a header of random bytes is refused with its path', async () => {
  const folder = tempFolder();
  const starts = fc.constantFrom(['a.tif', 'II*\0\x08\0\0\0\x02\0'], ['a.tif', 'MM\0+'], ['a.dt1', 'UHL10110000E']);
  await fc.assert(
    fc.asyncProperty(starts, fc.uint8Array({ maxLength: 200, size: 'max' }), async ([name, start], rest) => {
      writeFiles(folder, { [name]: Buffer.concat([Buffer.from(start), rest]) });
      const survey = await new ElevationFiles().survey(join(folder, name));
      expect(survey).toEqual({ grids: [], problems: [expect.stringContaining(`${name}: `)] });
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('the finest file answers, and a coarser one fills its voids', async () => {
  const fine = posts(101, (row, column) => (row === 50 && column === 50 ? -32768 : 100));
  const { heights } = await startTerrain({
    elevation: tempFolder({ 'a/N00E000.hgt': level(7), 'b/N00E000.hgt': fine }),
  });
  expect(await heights([0.2, 0.5, 0.505, 0.51].map((latitude) => [latitude, 0.5]))).toEqual([100, 7, 7, 100]);
});

test('the cache forgets tiles beyond its size, and a forgotten one is read again', async () => {
  const folder = tempFolder({ 'N00E000.hgt': posts(1201, hills) });
  const [small, large] = [
    await startTerrain({ elevation: folder, cacheMiB: 4 }),
    await startTerrain({ elevation: folder }),
  ];
  const everywhere = Array.from({ length: 25 }, (_, index) => [0.1 + (index % 5) / 5, 0.1 + Math.floor(index / 5) / 5]);
  const expected = await large.heights(everywhere);
  expect(await small.heights([...everywhere, ...everywhere])).toEqual([...expected, ...expected]);
  rmSync(join(folder, 'N00E000.hgt'));
  expect(await large.heights(everywhere)).toEqual(expected);
  await expect(small.heights(everywhere)).rejects.toThrow('N00E000.hgt: cannot read its heights');
});

test('in virtual time an answer takes as many cycles whether or not its tile is loaded', async () => {
  const { kernel, height } = await startTerrain({ elevation: tempFolder({ 'N00E000.hgt': level(5) }) });
  const times = [kernel.time];
  for (let call = 0; call < 2; call++) times.push((await height(0.5, 0.5), kernel.time));
  expect(times[1] - times[0]).toBe(times[2] - times[1]);
});

test('in real time a call that waits for tiles holds up no other, and gives the same answer', async () => {
  const tile = posts(1201, hills);
  const elevation = tempFolder({ 'N00E000.hgt': tile, 'N00E001.hgt': tile, 'N00E002.hgt': tile, 'N00E003.hgt': tile });
  const kernel = await startKernel(terrainConfig({ elevation, cacheMiB: 4 }));
  onTestFinished(async () => void (await kernel.stop()));
  const servers = await kernel.select(TerrainServer, BUS);
  await expect.poll(() => servers.length).toBe(1);
  const server = servers.at(0)!;
  await server.requestHatHot(at(0.5, 0.5), false);

  // These cross more tiles than the cache holds.
  const [from, to] = [point(0.05, 0.05, 5000), point(0.95, 3.95, 5000)];
  const long = Promise.all([server.profile(from, to, 500), server.lineOfSight(from, to)]);
  const quick = server.requestHatHot(at(0.5, 0.5), false);
  expect(await Promise.race([server.profile(to, from, 500), quick])).toHaveProperty('hot');
  const virtual = await startTerrain({ elevation });
  const same = Promise.all([virtual.server.profile(from, to, 500), virtual.server.lineOfSight(from, to)]);
  expect(await long).toEqual(await virtual.kernel.until(same));

  const queries = await kernel.query(`SELECT terrain_server.HatHotQuery FROM ${BUS}`);
  const { hot } = await server.requestHatHot(at(0.05, 3.5), true);
  await expect.poll(() => queries.at(0)?.hatHot).toMatchObject({ hot });
  rmSync(join(elevation, 'N00E000.hgt'));
  await expect(server.requestHatHot(at(0.95, 0.05), false)).rejects.toThrow('cannot read its heights');
});
