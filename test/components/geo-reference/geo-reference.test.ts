import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { areaContains, centreOf, type Area } from '../../../components/geo-reference/areas.js';
import { geoidHeight, GeoReferences, groundDistance } from '../../../components/geo-reference/index.js';
import { startTestKernel } from '../../../host/testing.js';
import { Component, type Api, type SenObject } from '../../../runtime/index.js';
import { tempFolder } from '../../support/folders.js';
import { flying, plane, planeRef, PLANES } from '../../support/planes.js';

const at = (latitude: number, longitude: number) => ({ latitude, longitude });
const near = (latitude: number, longitude: number) => at(expect.closeTo(latitude, 3), expect.closeTo(longitude, 3));
const polygon = (...corners: [number, number][]): Area => ({
  type: 'GeodeticPolygon',
  value: corners.map((corner) => at(...corner)),
});
const box = (south: number, west: number, north: number, east: number): Area => ({
  type: 'GeodeticQuadrangle',
  value: { point1: at(south, west), point2: at(north, east) },
});

test('the geoid has its known low and high, and no seam at 0 or 180 degrees', () => {
  expect(geoidHeight(at(4.75, 78.75))).toBeCloseTo(-107, 0);
  expect(geoidHeight(at(-8.25, 147.25))).toBeCloseTo(85.4, 0);
  expect(geoidHeight(at(0, 179.99999999999997))).toBeCloseTo(geoidHeight(at(0, -180)), 3);
  expect(geoidHeight(at(90, -1e-15))).toBeCloseTo(13.61, 2);
});

test('a box goes the shorter way round, with its corners in any order', () => {
  for (const area of [box(10, 170, 20, -160), box(20, -160, 10, 170)]) {
    expect(centreOf(area)).toEqual(at(15, -175));
    const places = [at(15, 180), at(10, 170), at(15, 0), at(21, 175), at(15, -159)];
    expect(places.map((place) => areaContains(area, place))).toEqual([true, true, false, false, false]);
  }
  expect(areaContains(box(60, -180, 90, 180), at(70, 12))).toBe(true);
});

test('a polygon may be concave, closed, flat or around a pole', () => {
  const ell = polygon([0, 0], [0, 0.2], [0.1, 0.2], [0.1, 0.1], [0.2, 0.1], [0.2, 0], [0, 0]);
  expect(centreOf(ell)).toEqual(near(0.0833, 0.0833));
  const places = [at(0.05, 0.15), at(0.15, 0.15), at(-0.05, -179.85)];
  expect(places.map((place) => areaContains(ell, place))).toEqual([true, false, false]);
  expect(centreOf(polygon([0, 1], [0, 2], [0, 3]))).toEqual(near(0, 2));
  expect(areaContains(polygon([80, 0], [80, 120], [80, -120]), at(89, 77))).toBe(true);
});

test('a triangle of any size, anywhere and in either sense, holds its centre', () => {
  const degrees = (limit: number) => fc.double({ min: -limit, max: limit, noNaN: true });
  const property = fc.property(
    degrees(75),
    degrees(180),
    fc.integer({ min: -5, max: 1 }),
    fc.constantFrom(1, -1),
    (north, east, power, sense) => {
      const size = 10 ** power;
      const area = polygon([north, east], [north + size, east], [north, east + sense * size]);
      return areaContains(area, centreOf(area)) && !areaContains(area, at(north - size, east));
    },
  );
  fc.assert(property, { seed: 1 });
});

test('distances follow the ellipsoid', () => {
  expect(groundDistance(at(0, 0), at(0, 1))).toBeCloseTo(111_319.5, 0);
  expect(groundDistance(at(0, 0), at(1, 0))).toBeCloseTo(110_574.4, 0);
});

test('entities are found by either identifier, and dead-reckoned from the time of their spatial', async () => {
  const climbing = flying({ height: 1000, heading: 270, pitch: 5, up: 10 });
  const twin = { ...plane(3, { spatial: climbing }), name: 'twin' };
  const objects = [plane(1, { spatial: climbing, uniqueId: [7, 7] }), plane(2), plane(3, { spatial: climbing }), twin];
  let references!: GeoReferences;
  let now!: () => bigint;
  const kernel = await startTestKernel({
    config: { build: [{ name: 'sky', freqHz: 10, imports: ['planes'], objects }] },
    configDir: tempFolder(PLANES),
    freqHz: 10,
    plugin: class extends Component {
      override init(api: Api) {
        references = new GeoReferences(api, 'my.world');
        now = () => api.time;
      }
    },
  });
  onTestFinished(async () => void (await kernel.stop()));
  type Plane = SenObject & Record<'setNextFuel' | 'setNextSpatial', (value: unknown) => Promise<void>>;
  const first = (await kernel.query<Plane>('SELECT planes.Plane FROM my.world')).get('plane1')!;
  const altitudeSince = (time: bigint, height: number) =>
    expect.closeTo(height - 17.16 + Number(now() - time) / 1e8, 1);

  await kernel.advance('5 s');
  await kernel.until(first.setNextFuel(1));
  await kernel.advance('5 s');
  const entity = { altitude: altitudeSince(0n, 1000), heading: expect.closeTo(270), pitch: expect.closeTo(5) };
  expect(references.resolve(planeRef(1))).toEqual({ ...near(0, 0), entity });
  expect(references.resolve({ type: 'UUID', value: Uint8Array.of(7, 7) })).toEqual({ ...near(0, 0), entity });
  expect(references.covers(planeRef(1), { ...at(0, 0.001), altitude: 1000 })).toBe(true);
  expect(references.covers(planeRef(1), { ...at(0, 0), altitude: 0 })).toBe(false);

  await kernel.until(first.setNextSpatial(flying({ height: 3000, up: 10 })));
  await kernel.advance('2 s');
  expect(references.resolve(planeRef(1)).entity?.altitude).toEqual(altitudeSince(first.lastCommitTime, 3000));

  expect(() => references.resolve(planeRef(9))).toThrow(
    'there is no entity with the entityIdentifier 1:2:9 on my.world',
  );
  expect(references.covers(planeRef(9), { ...at(0, 0), altitude: 0 })).toBe(false);
  expect(() => references.resolve(planeRef(2))).toThrow('has no place on the earth: its worldLocation is (0, 0, 0)');
  expect(() => references.resolve(planeRef(3))).toThrow('have the entityIdentifier 1:2:3: plane3, twin');
  expect(() => references.resolve({ type: 'string', value: 'lake' })).toThrow('ref: GML features are not known');
  expect(() => references.resolve(box(0, 0, 91, 0))).toThrow('ref.point2.latitude: expected -90 to 90 degrees, got 91');
  expect(() => references.resolve(polygon())).toThrow('ref: expected a polygon of 3 corners or more, got 0');
});
