import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HatHotQuery, LosQuery } from '../../../gen/terrain_server.js';
import { distance, ecefToGeodetic, geodeticToEcef, lerp } from '../../../runtime/geo/index.js';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { flying, plane, planeRef, PLANES } from '../../support/planes.js';
import { sen, startSen } from '../../support/sen.js';
import { at, BUS, point, posts, startTerrain, terrainConfig } from './rig.js';

const RADIUS = 6_378_137;
/** Metres in a degree along the equator. */
const DEGREE = (RADIUS * Math.PI) / 180;
/** EGM96 at latitude 0, longitude 0. */
const GEOID = 17.16;
const FAR = { min: 0, max: 100_000 };

function sea(): string {
  const tile = posts(11, () => 0);
  return tempFolder(Object.fromEntries(['N00E000', 'S01E000', 'N00W001', 'S01W001'].map((it) => [`${it}.hgt`, tile])));
}

function startWith(values: object, others: object[]) {
  return startTerrain({}, { config: terrainConfig(values, others, ['planes']), configDir: tempFolder(PLANES) });
}

const ecef = ({ latitude, longitude, altitude }) => geodeticToEcef({ latitude, longitude, height: altitude });

test('over a flat sea, two points 100 m up see each other at 70 km and not at 73 km', async () => {
  const { kernel, server } = await startTerrain({ elevation: sea() });
  for (const [north, east] of [
    [0, 1 / DEGREE],
    [1 / 110_574, 0],
  ]) {
    const across = (metres: number) =>
      kernel.until(server.lineOfSight(point(0, 0, 100), point(north * metres, east * metres, 100)));
    expect(await across(70_000)).toEqual({ visible: true, hit: null });
    expect(await across(73_000)).toMatchObject({ visible: false, hit: { altitude: expect.closeTo(0, 2) } });
  }
  const sight = (from, to) => kernel.until(server.lineOfSight(from, to));
  expect((await sight(point(0, 0), point(0, 0.1, 500))).visible).toBe(true);
  expect((await sight(point(0, 0.1, 500), point(0, 0))).visible).toBe(true);
  expect((await sight(point(0, 0, 1), point(0, 0, 1))).visible).toBe(true);
  expect((await sight(point(0, 0, 36e6), point(0.5, 0.5))).visible).toBe(true);
  expect(await sight(point(0, 0, -5), point(0, 0, 9))).toMatchObject({ hit: { altitude: expect.closeTo(-5, 3) } });
  await expect(sight(point(0, 0, 9), point(0, 2, 9))).rejects.toThrow('longitude 2 is outside the elevation data');
});

test('a sight line stops at the first ground, on rough data and anywhere on the procedural globe', async () => {
  const rough = posts(601, (row, column) =>
    (row * 7919 + column * column * 31) % 97 === 0 ? 900 : (row * column) % 60,
  );
  const file = await startTerrain({ elevation: tempFolder({ 'N60E010.hgt': rough }) });
  const globe = await startTerrain();
  const part = fc.noBias(fc.integer({ min: -1000, max: 1000 })).map((value) => value / 1000);
  const cases = fc.sample(fc.tuple(part, part, part, part, part), { seed: 2, numRuns: 8 });
  const regions = [
    { terrain: file, latitude: 60.57, longitude: 10.43, width: 0.05 },
    { terrain: globe, latitude: -20, longitude: 180, width: 0.05 },
    { terrain: globe, latitude: 89.97, longitude: 0, width: 180 },
  ];
  const outcomes = new Set<boolean>();
  for (const { terrain, latitude, longitude, width } of regions) {
    for (const [a, b, c, d, up] of cases) {
      const [from, to] = [a, c].map((north, end) => point(latitude + north * 0.03, longitude + [b, d][end] * width));
      for (const end of [from, to]) end.altitude = (await terrain.height(end.latitude, end.longitude)) + 70 + 60 * up;
      const { visible, hit } = await terrain.kernel.until(terrain.server.lineOfSight(from, to));
      outcomes.add(visible);
      const steps = Array.from({ length: 201 }, (_, step) =>
        ecefToGeodetic(lerp(ecef(from), ecef(hit ?? to), step / 200)),
      );
      const grounds = await terrain.heights(steps.map((step) => [step.latitude, step.longitude]));
      expect(Math.min(...steps.map(({ height }, index) => height - grounds[index]))).toBeGreaterThan(-0.05);
      if (!hit) continue;
      expect(hit.altitude).toBeCloseTo(grounds[200], 2);
      const detour = distance(ecef(from), ecef(hit)) + distance(ecef(hit), ecef(to)) - distance(ecef(from), ecef(to));
      expect(detour).toBeLessThan(0.001);
    }
  }
  expect(outcomes.size).toBe(2);
});

test('a location stands on the ground, and the normal leans downhill', async () => {
  const tiles = {
    'N00E000.hgt': posts(101, (_, column) => column * 100),
    'N60E000.hgt': posts(101, (row, column) => (row + column) * 50),
  };
  const { ground, kernel, server } = await startTerrain({ elevation: tempFolder(tiles) });
  expect(await ground(0, 0.255)).toEqual({
    point: point(0, 0.255, expect.closeTo(2550, 6)),
    hat: 0,
    hot: expect.closeTo(2550, 6),
    normalVector: { azimuth: 270, elevation: expect.closeTo(90 - (Math.atan(10_000 / DEGREE) * 180) / Math.PI, 4) },
    materialCode: 1,
  });
  // At 60° a degree is 55,800 m eastwards and 111,412 m northwards.
  const { azimuth } = (await ground(60, 0.5)).normalVector;
  expect(azimuth).toBeCloseTo(360 - (Math.atan(111_412 / 55_800) * 180) / Math.PI, 2);
  const circle = { type: 'GeodeticCircle', value: { centerPoint: at(0.5, 0.5).value, radius: 9000 } } as const;
  expect((await kernel.until(server.requestHatHot(circle, false))).hot).toBe(5000);
  const profile = await kernel.until(server.profile(point(0, 0), point(0, 1), 5));
  expect(profile).toEqual(
    [0, 1, 2, 3, 4].map((it) => point(0, expect.closeTo(it / 4, 9), expect.closeTo(it * 2500, 4))),
  );
});

test('from a location a line runs along losDirection, within its range', async () => {
  const { kernel, server } = await startTerrain({ elevation: sea(), observerHeight: 1000 });
  const look = (azimuth: number, elevation: number, range = FAR) => {
    void server.setNextLosDirection({ azimuth, elevation });
    return kernel.until(server.requestLos(at(0, 0), range, true, false));
  };
  const slant = (RADIUS + 1000) / 2 - Math.sqrt(RADIUS ** 2 - 0.75 * (RADIUS + 1000) ** 2);
  expect(await look(270, -30)).toEqual({
    intersection: point(
      expect.closeTo(0, 9),
      expect.closeTo((-slant * Math.sqrt(0.75)) / DEGREE, 6),
      expect.closeTo(0, 2),
    ),
    range: expect.closeTo(slant, 1),
    normalVector: { azimuth: 0, elevation: 90 },
    materialCode: 1,
  });
  expect((await look(0, -90)).range).toBeCloseTo(1000, 2);
  expect((await look(0, -90, { min: 1200, max: 1300 })).range).toBe(1200);
  const miss = { range: Infinity, materialCode: 0 };
  expect(await look(0, -90, { min: 0, max: 900 })).toMatchObject({
    ...miss,
    intersection: { altitude: expect.closeTo(100) },
  });
  expect(await look(45, 10, { min: 0, max: Infinity })).toMatchObject(miss);
  await expect(look(90, 0, { min: 0, max: 200_000 })).rejects.toThrow('is outside the elevation data');
  await expect(look(0, 91)).rejects.toThrow('losDirection.elevation: expected -90 to 90, got 91');
  await expect(look(0, 0, { min: 5, max: 4 })).rejects.toThrow('range.max: expected 5 to Infinity, got 4');
});

test('a void on the way fails a sight line, and one behind the hit does not', async () => {
  const tile = posts(101, (_, column) => (column === 50 ? -32768 : column === 20 ? 800 : 0));
  const { kernel, server } = await startTerrain({ elevation: tempFolder({ 'N00E000.hgt': tile }) });
  const sight = (altitude: number) =>
    kernel.until(server.lineOfSight(point(0.5, 0.1, altitude), point(0.5, 0.6, altitude)));
  expect((await sight(400)).hit?.longitude).toBeCloseTo(0.194535, 5); // The earth's bulge takes 37 m.
  await expect(sight(2000)).rejects.toThrow(/has a void at latitude 0\.5\d*, longitude 0\.49/);
});

test('a line along the rim of a void still meets the ground', async () => {
  const tile = posts(101, (row, column) => (row !== 100 ? -32768 : column === 20 ? 800 : 0));
  const { kernel, server } = await startTerrain({ elevation: tempFolder({ 'N00E000.hgt': tile }) });
  const { hit } = await kernel.until(server.lineOfSight(point(0, 0.18, 400), point(0, 0.21, 400)));
  expect(hit?.longitude).toBeCloseTo(0.195, 4);
});

test('an entity is above the geoid, looks along its nose, and its query objects follow it', async () => {
  const spatial = flying({ height: 1000 + GEOID, heading: 90, pitch: -30, up: -10 });
  const { kernel, server } = await startWith({ elevation: sea() }, [plane(1, { spatial })]);
  const [heights, lines] = [await kernel.select(HatHotQuery, BUS), await kernel.select(LosQuery, BUS)];
  const fallen = () => (10 * Number(kernel.time)) / 1e9;
  expect((await kernel.until(server.requestHatHot(planeRef(1), true))).hat).toBeCloseTo(1000 - fallen(), 0);
  expect((await kernel.until(server.requestLos(planeRef(1), FAR, false, true))).intersection.longitude).toBeCloseTo(
    0.01555,
    4,
  );
  await kernel.advance('5 s');
  const [height, line] = [heights.get('terrain.object0')!, lines.get('terrain.object1')!];
  expect(height.hatHot.hat).toBeCloseTo(1000 - fallen(), 0);
  expect(line.los.range / 2).toBeCloseTo(height.hatHot.hat + 0.2, 0);

  const proxy = (await kernel.query(`SELECT planes.Plane FROM ${BUS}`)).at(0)!;
  const moveTo = async (latitude: number) => {
    await kernel.until(proxy.setNextSpatial(flying({ latitude, height: 500 + GEOID })));
    await kernel.step(2);
  };
  await moveTo(5);
  expect(height.problem).toContain('outside the elevation data');
  expect(height.hatHot.hat).toBeGreaterThan(900);
  await moveTo(0);
  expect([height.problem, height.hatHot.hat]).toEqual(['', expect.closeTo(500, 1)]);

  await kernel.until(server.release('terrain.object0'));
  expect([heights.length, lines.length]).toEqual([0, 1]);
  await expect(kernel.until(server.release('terrain.object0'))).rejects.toThrow('terrain has published no object');
  await expect(kernel.until(server.requestHatHot(planeRef(9), true))).rejects.toThrow(/no entity with .*1:2:9/);
  expect(heights.length).toBe(0);
});

test('query objects are bounded, and a release makes room', async () => {
  const { kernel, server } = await startTerrain();
  const ask = () => server.requestHatHot(at(1, 2), true);
  await kernel.until(Promise.all(Array.from({ length: 1024 }, ask)));
  await expect(kernel.until(ask())).rejects.toThrow('terrain keeps at most 1024 objects current');
  await kernel.until(server.release('terrain.object5'));
  await kernel.until(ask());
  expect((await kernel.select(HatHotQuery, BUS)).length).toBe(1024);
});

test('an overcast layer blocks a line within its area, unless noClouds', async () => {
  const id = Array(16).fill(1);
  const layer = (name: string, base: number, coverage: number, geoReference: object | null = null) => {
    const values = { layer: { base, thickness: 200 }, cloud: { type: 'stratus', coverage, density: 0 }, geoReference };
    return { name, class: 'netn.TroposphereLayer', bus: BUS, uniqueId: id, serviceId: id, ...values };
  };
  const bank = { type: 'GeodeticCircle', value: { centerPoint: at(0, 0.1).value, radius: 1000 } };
  const layers = [layer('broken', 500, 75), layer('deck', 1000, 100), layer('fog', 0, 100, bank)];
  const { kernel, server } = await startTerrain({}, { config: terrainConfig({ elevation: sea() }, layers) });
  const look = (azimuth: number, elevation: number, height: number, noClouds = false) => {
    void server.setNextLosDirection({ azimuth, elevation });
    void server.setNextObserverHeight(height);
    return kernel.until(server.requestLos(at(0, 0), { min: 0, max: 20_000 }, noClouds, false));
  };
  const cloud = (range: number, azimuth: number, elevation: number) => {
    return { range: expect.closeTo(range, 0), normalVector: { azimuth, elevation }, materialCode: 2 };
  };
  expect(await look(0, 90, 0)).toMatchObject(cloud(1000, 0, -90));
  expect(await look(0, -90, 3000)).toMatchObject(cloud(1800, 0, 90));
  expect(await look(90, 0, 10)).toMatchObject(cloud(0.1 * DEGREE - 1000, 270, 0));
  expect((await look(0, 0, 1100)).range).toBe(0);
  expect((await look(270, 0, 10)).materialCode).toBe(0);
  expect(await look(0, -90, 3000, true)).toMatchObject({ range: expect.closeTo(3000, 1), materialCode: 1 });
});

test('the procedural globe depends only on its seed, has no seams, and is told in the log', async () => {
  const [first, again, other] = [await startTerrain(), await startTerrain(), await startTerrain({ seed: 1 })];
  expect(first.kernel.logs.join('\n')).toContain('procedural');
  const places = Array.from({ length: 181 }, (_, index) => [index - 90, index * 2 - 180]);
  const heights = await first.heights(places);
  expect(await again.heights(places)).toEqual(heights);
  expect(await other.heights(places)).not.toEqual(heights);
  expect(Math.min(...heights)).toBeGreaterThanOrEqual(0);
  expect(Math.max(...heights)).toBeGreaterThan(1500);
  expect(await first.height(10, 180)).toBeCloseTo(await first.height(10, -180), 3);
  const across = Array.from({ length: 8 }, (_, post) => [75.5225 + (post - 4) / 1200, 0.002]);
  const beside = (offset: number) => first.heights(across.map(([y, x]) => [y + offset, x]));
  expect(await beside(1e-8)).toEqual((await beside(-1e-8)).map((height) => expect.closeTo(height, 2)));
  expect(await first.height(-90, 5)).toBeCloseTo(await first.height(-90, 123), 3);
});

test('arguments that are not on the earth are refused by name', async () => {
  const { kernel, server } = await startTerrain();
  const refused = (call: Promise<unknown>) => expect(kernel.until(call)).rejects;
  await refused(server.requestHatHot(at(91, 0), false)).toThrow('ref.latitude');
  await refused(server.lineOfSight(point(0, 0), point(0, 0, NaN))).toThrow('to.altitude');
  await refused(server.profile(point(0, 0), point(1, 1), 1)).toThrow('samples: expected 2 to 10000, got 1');
  await refused(server.profile(point(0, 0), point(0, 180), 3)).toThrow('opposite on the globe');
});

test('the examples of docs/terrain.md run: a client in a second process prints answers', async () => {
  const page = readFileSync(join(checkout, 'docs/terrain.md'), 'utf8');
  const cwd = tempFolder({ ...filesOf('terrain.md'), 'dem/N47E011.hgt': posts(11, () => 574) });
  startSen(['run', 'server.yaml'], { cwd });
  const client = startSen(['run', 'client.yaml'], { cwd });
  await client.waitFor(/"hot".*\n.*"hot"/);
  expect(JSON.parse(client.stdout.split('\n')[0])).toMatchObject({ server: 'terrain', hot: 574, hat: 0 });
  const words = /^sen (call .*)$/m.exec(page)![1].match(/'[^']*'|\S+/g)!;
  const { stdout } = await sen(words.map((word) => word.replaceAll("'", '')));
  expect(JSON.parse(stdout)).toEqual({ visible: true, hit: null });
});
