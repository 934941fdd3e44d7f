import { expect, onTestFinished, test } from 'vitest';
import { WeatherServerImpl } from '../../../components/weather/index.js';
import * as netn from '../../../gen/netn.js';
import { WeatherServer, type Station } from '../../../gen/weather_server.js';
import { startTestKernel } from '../../../host/testing.js';
import { Component, type Api, type LocalObject } from '../../../runtime/index.js';
import { tempFolder } from '../../support/folders.js';
import { flying, plane, planeRef, PLANES } from '../../support/planes.js';

const near = (value: number, digits = 2) => expect.closeTo(value, digits);
const at = (latitude: number, longitude: number) =>
  ({ type: 'GeodeticLocation', value: { latitude, longitude } }) as const;
const around = (altitude: number) => ({ base: altitude - 50, thickness: 100 });
const circle = (radius: number) =>
  ({ type: 'GeodeticCircle', value: { centerPoint: at(0, 0).value, radius } }) as const;
const station = (longitude: number, metar: string, elevation = 0) => ({ latitude: 0, longitude, elevation, metar });
const ORIGIN = at(0, 0);

async function start({ stations, planes }: { stations?: Station[]; planes?: object[] } = {}) {
  let api!: Api;
  const servers = ['weather', 'second'].map((name) => new WeatherServerImpl(name, { targetBus: 'my.world', stations }));
  const kernel = await startTestKernel({
    config: {
      build: [{ name: 'sky', imports: ['weather_server', ...(planes ? ['planes'] : [])], objects: planes ?? [] }],
    },
    configDir: tempFolder(PLANES),
    plugin: class extends Component {
      override init(given: Api) {
        api = given;
        for (const server of servers) api.bus('my.servers').add(server);
      }
    },
  });
  onTestFinished(async () => void (await kernel.stop()));
  const list = await kernel.select(WeatherServer, 'my.servers');
  const server = list.get('weather')!;
  const world = api.bus('my.world');
  let count = 0;
  return {
    kernel,
    server,
    world,
    second: list.get('second')!,
    removeServer: () => api.bus('my.servers').remove(servers[0]!),
    air: (ref: netn.GeoReferenceVariant) => kernel.until(server.reqWeather(ref, false)),
    aloft: (altitude: number, ref: netn.GeoReferenceVariant = ORIGIN) =>
      kernel.until(server.reqTroposphereLayer(ref, false, around(altitude))),
    water: (altitude: number) => kernel.until(server.reqSubsurfaceLayer(ORIGIN, false, around(altitude))),
    publish: async (kind: string, values: object) => {
      const bases = netn as unknown as Record<string, new (name: string, values: object) => LocalObject>;
      const ids = { uniqueId: Uint8Array.of(++count), serviceId: Uint8Array.of(1) };
      const object = new bases[`${kind}Base`]!(`condition${count}`, { ...ids, ...values });
      world.add(object);
      await kernel.step(2);
      return object as LocalObject & Record<`setNext${'Cloud' | 'Humidity' | 'Temperature'}`, (value: unknown) => void>;
    },
  };
}

test('with nothing else, the answers are the standard atmosphere and sea, and the rest is empty', async () => {
  const { kernel, server, air, aloft, water } = await start();
  const unknown = { wind: null, precipitation: null, haze: null, humidity: null, visibilityRange: null };
  const seaLevel = { ...unknown, temperature: 15, barometricPressure: 1013.25 };
  expect(await air(ORIGIN)).toMatchObject({
    ...seaLevel,
    status: true,
    geoReference: ORIGIN,
    environmentObjectId: null,
  });
  // Geometric height, kelvin and hPa, as the tables of the standard give them.
  for (const [altitude, kelvin, pressure] of [
    [-1000, 294.651, 1139.31],
    [5000, 255.676, 540.483],
    [11_000, 216.774, 226.999],
    [20_000, 216.65, 55.293],
    [30_000, 226.509, 11.9703],
    [50_000, 270.65, 0.79779],
    [80_000, 198.639, 0.010524],
  ] as const) {
    const { temperature, barometricPressure } = await aloft(altitude);
    expect([temperature, barometricPressure! / pressure]).toEqual([near(kelvin - 273.15), near(1, 3)]);
  }
  expect(await aloft(400_000)).toMatchObject({ temperature: null, barometricPressure: null, cloud: null });
  expect(await kernel.until(server.reqLandSurface(ORIGIN, false))).toMatchObject({
    ...seaLevel,
    snow: null,
    moisture: null,
  });
  const surface = await kernel.until(server.reqWaterSurface(ORIGIN, false));
  expect(surface).toMatchObject({ ...seaLevel, seaState: 'calmGlassy', salinity: 35, tide: 0, wave: { height: 0 } });
  expect(await water(-50)).toMatchObject({ temperature: 15, salinity: 35, current: { speed: 0 }, bottomType: null });
  expect([(await water(-550)).temperature, (await water(-9000)).temperature]).toEqual([9.5, 2]);
});

test('reports are interpolated by distance, wind as a vector, and fade into the standard', async () => {
  const stations = [
    station(0, 'AAAA 211250Z 35010MPS 2000 RA OVC010 10/10 Q1000'),
    station(1, 'BBBB 211250Z 01010MPS 8000 NSC 20/20 Q1020'),
  ];
  const { kernel, server, air } = await start({ stations });
  const atFirst = {
    temperature: 10,
    barometricPressure: 1000,
    humidity: 100,
    wind: { direction: 350, horizontalSpeed: 10 },
  };
  expect(await air(ORIGIN)).toMatchObject(atFirst);
  const between = { temperature: 15, barometricPressure: 1010, visibilityRange: 5000 };
  expect(await air(at(0, 0.5))).toMatchObject({ ...between, wind: { direction: 0, horizontalSpeed: near(9.848) } });
  expect(await air(at(0, 0.25))).toMatchObject({ temperature: near(11), precipitation: { type: 'rain' } });
  expect(await air(at(0, 0.75))).toMatchObject({ temperature: near(19), precipitation: { type: 'noPrecipitation' } });
  expect((await kernel.until(server.reqLandSurface(ORIGIN, false))).moisture).toBe('wet');

  await kernel.until(server.removeStation('bbbb'));
  expect(await air(at(0, 375 / 111.32))).toMatchObject({ temperature: near(12.5), precipitation: null });
  expect(await air(at(0, 4.5))).toMatchObject({ temperature: 15, barometricPressure: 1013.25, wind: null });
  await kernel.until(server.setStation(station(0, 'AAAA 211320Z 9999 30/10')));
  expect(await air(ORIGIN)).toMatchObject({ temperature: 30, barometricPressure: 1013.25, wind: null });
  expect(JSON.stringify(kernel.logs)).toContain('the report of AAAA has no readable wind, pressure');
});

test("a report holds at its station's elevation, and is carried up and down", async () => {
  const { air, aloft } = await start({
    stations: [station(0, 'AAAA 211250Z 27010KT 9999 FEW010 OVC040 30/10 Q1013', 1600)],
  });
  expect(await aloft(1600)).toMatchObject({
    temperature: 30,
    barometricPressure: near(835.07, 1),
    cloud: { type: 'noCloud' },
  });
  expect(await air(ORIGIN)).toMatchObject({ temperature: near(40.4), barometricPressure: 1013 });
  // By the hypsometric equation, for 1,000 m of air at a mean 299.9 K.
  expect(await aloft(2600)).toMatchObject({ temperature: near(23.5), barometricPressure: near(745.2, 0) });
  expect((await aloft(2000)).cloud?.coverage).toBe(18.75);
  expect((await aloft(2900)).cloud?.coverage).toBe(100);
  expect(await aloft(5000)).toMatchObject({ wind: null, humidity: null, cloud: null });
});

test('a condition replaces what it gives, within its area and layer, while it is on the bus', async () => {
  const { kernel, server, world, air, aloft, water, publish } = await start({
    stations: [station(0, 'AAAA 211250Z 9999 15/15 Q1000')],
  });
  const heat = await publish('Weather', { geoReference: circle(10_000), temperature: 35, humidity: NaN });
  await publish('TroposphereLayer', { layer: { base: 1000, thickness: 500 }, visibilityRange: 20 });
  await publish('LandSurface', { temperature: 45 });
  await publish('SubsurfaceLayer', { layer: { base: -300, thickness: 200 }, temperature: 1, bottomType: 'mud' });
  await publish('Weather', { geoReference: at(99, 0), temperature: -80 });

  expect(await air(at(0, 0.089))).toMatchObject({ temperature: 35, humidity: 100, barometricPressure: 1000 });
  expect((await air(at(0, 0.091))).temperature).toBe(15);
  expect([(await aloft(1200)).visibilityRange, (await aloft(1600)).visibilityRange]).toEqual([20, 10_000]);
  expect((await kernel.until(server.reqLandSurface(ORIGIN, false))).temperature).toBe(40);
  expect(await water(-200)).toMatchObject({ temperature: 1, bottomType: 'mud', salinity: 35 });
  expect((await water(-50)).temperature).toBe(15);
  world.remove(heat);
  await kernel.step(2);
  expect((await air(ORIGIN)).temperature).toBe(15);
});

test('overlapping conditions combine as NETN says', async () => {
  const { kernel, server, aloft, publish } = await start();
  const wind = (direction: number, horizontalSpeed: number, verticalSpeed: number) => ({
    direction,
    horizontalSpeed,
    verticalSpeed,
  });
  const cloud = (type: string) => ({ type, coverage: 50, density: 0 });
  const first = await publish('TroposphereLayer', {
    ...{ temperature: 10, visibilityRange: 300, wind: wind(350, 10, 2), cloud: cloud('stratus') },
    ...{ precipitation: { type: 'snow', intensity: 1 }, haze: { type: 'fog', density: 1 } },
  });
  await publish('TroposphereLayer', {
    ...{ temperature: 20, visibilityRange: 900, wind: wind(30, 20, 0), cloud: cloud('cirrus') },
    ...{ precipitation: { type: 'hail', intensity: 5 }, haze: { type: 'fog', density: 2 } },
  });
  await publish('Weather', { haze: { type: 'smoke', density: 1 } });
  first.setNextHumidity(50);
  await kernel.step(2);
  expect(await aloft(100)).toMatchObject({
    ...{ temperature: 15, visibilityRange: 300, wind: wind(10, 15, 1), cloud: cloud('cirrus'), humidity: 50 },
    ...{ precipitation: { type: 'snow', intensity: 3 }, haze: { type: 'fog', density: 1.5 } },
  });
  first.setNextCloud(cloud('cumulus'));
  await kernel.step(2);
  expect((await aloft(100)).cloud?.type).toBe('cumulus');

  await publish('LandSurface', { moisture: 'flooded', iceCondition: 'patches', snow: { depth: 1, density: 100 } });
  await publish('LandSurface', { moisture: 'wet', iceCondition: 'slush', snow: { depth: 2, density: 300 } });
  const land = { moisture: 'flooded', iceCondition: 'slush', snow: { depth: 1.5, density: 200 } };
  expect(await kernel.until(server.reqLandSurface(ORIGIN, false))).toMatchObject(land);

  const surface = () => kernel.until(server.reqWaterSurface(ORIGIN, false));
  await publish('WaterSurface', { seaState: 'high', tide: 1, salinity: 10, current: { direction: 90, speed: 1 } });
  await publish('WaterSurface', { seaState: 'slight', tide: 2, salinity: 20, current: { direction: 180, speed: 3 } });
  expect(await surface()).toMatchObject({
    seaState: 'slight',
    tide: 1.5,
    salinity: 15,
    current: { direction: 135, speed: 2 },
  });
  await publish('WaterSurface', { ice: { type: 'ice', thickness: 1, coverage: 100 } });
  expect(await surface()).toMatchObject({ current: null, wave: null, swell: null, tide: 1.5 });
});

test('an entity is answered at its own height, and its object follows it until it has no place', async () => {
  const planes = [plane(1, { spatial: flying({ height: 5017.16, up: 100 }) })];
  const { kernel, server, air, publish } = await start({ planes });
  await kernel.until(server.reqWeather(planeRef(1), true));
  const object = (await kernel.select(netn.Weather, 'my.world')).at(0)!;
  await kernel.advance(10_000_000_000n - kernel.time);
  expect(object.temperature).toBeCloseTo(-23.96, 1);

  await publish('TroposphereLayer', { geoReference: planeRef(1), layer: around(0), humidity: 99 });
  expect([(await air(planeRef(1))).humidity, (await air(ORIGIN)).humidity]).toEqual([99, null]);

  const flyer = (await kernel.query('SELECT planes.Plane FROM my.world')).at(0)!;
  await kernel.until((flyer.setNextSpatial as (value: unknown) => Promise<void>)(flying({ height: -6e6 })));
  await kernel.step(2);
  expect(object).toMatchObject({ temperature: null, humidity: null });
});

test('asObject publishes the matching class, which no server takes for a condition', async () => {
  const { kernel, server, second, world, publish, removeServer } = await start();
  const answers = await kernel.until(
    Promise.all([
      server.reqWeather(ORIGIN, true),
      server.reqLandSurface(ORIGIN, true),
      server.reqWaterSurface(ORIGIN, true),
      server.reqTroposphereLayer(ORIGIN, true, around(5000)),
      server.reqSubsurfaceLayer(ORIGIN, true, around(-550)),
      second.reqWeather(ORIGIN, true),
    ]),
  );
  const list = await kernel.query<netn.TroposphereLayer>('SELECT netn.EnvironmentCondition FROM my.world');
  const objects = answers.map(({ environmentObjectId }) =>
    [...list].find(({ uniqueId }) => String(uniqueId) === String(environmentObjectId))!,
  );
  expect(objects.map(({ name, className }) => `${name} ${className}`)).toEqual([
    'weather.object0 netn.Weather',
    'weather.object1 netn.LandSurface',
    'weather.object2 netn.WaterSurface',
    'weather.object3 netn.TroposphereLayer',
    'weather.object4 netn.SubsurfaceLayer',
    'second.object0 netn.Weather',
  ]);
  expect([objects[3]!.layer, objects[3]!.geoReference]).toEqual([around(5000), ORIGIN]);

  const temperatures = () => objects.map(({ temperature }) => temperature);
  const heat = await publish('Weather', { temperature: 35 });
  expect(temperatures()).toEqual([35, 35, 35, 35, 9.5, 35]);
  world.remove(heat);
  await kernel.step(2);
  expect(temperatures()).toEqual([15, 15, 15, near(-17.47), 9.5, 15]);

  await kernel.until(server.setStation(station(0, 'AAAA 211250Z 00000KT CAVOK 20/10 Q1013')));
  expect(temperatures()).toEqual([20, 20, 20, near(-12.47), 9.5, 15]);
  await kernel.until(server.removeStation('AAAA'));
  expect(objects[0]!.temperature).toBe(15);

  await kernel.until(server.release('weather.object0'));
  expect(list.get('weather.object0')).toBeUndefined();
  removeServer();
  await kernel.step(2);
  expect([...list].map(({ name }) => name)).toEqual(['second.object0']);
});

test('bad requests say why, and the number of objects is bounded', async () => {
  const { kernel, server, air, water } = await start();
  await expect(air(at(95, 0))).rejects.toThrow('ref.latitude: expected -90 to 90 degrees, got 95');
  await expect(air(planeRef(4))).rejects.toThrow('there is no entity with the entityIdentifier 1:2:4 on my.world');
  await expect(water(200)).rejects.toThrow('layer: its middle is 200 m above the sea');
  const fails = (call: Promise<unknown>) => expect(kernel.until(call)).rejects;
  await fails(server.reqTroposphereLayer(ORIGIN, true, { base: 0, thickness: -1 })).toThrow(
    'layer.thickness: expected 0 m',
  );
  await fails(server.setStation(station(0, '?'))).toThrow('station.metar: expected a METAR');
  await fails(server.setStation(station(0, 'AAAA 10/10', 13_000))).toThrow(
    'station.elevation: expected -500 to 9000 m',
  );
  await fails(server.removeStation('EDDM')).toThrow('there is no station "EDDM"');
  await fails(server.release('second')).toThrow('weather has published no object "second"');

  await kernel.until(Promise.all(Array.from({ length: 1024 }, () => server.reqWeather(ORIGIN, true))));
  await fails(server.reqWeather(ORIGIN, true)).toThrow('weather keeps at most 1024 objects current');
  await kernel.until(server.release('weather.object7'));
  expect((await kernel.until(server.reqWeather(ORIGIN, true))).environmentObjectId).toHaveLength(16);
  expect(JSON.stringify(kernel.logs)).not.toContain('SenError');
});
