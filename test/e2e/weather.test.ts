import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder } from '../support/folders.js';
import { flying, planeRef } from '../support/planes.js';
import { requireShared } from '../support/requirements.js';
import { sen, startSen } from '../support/sen.js';

const server = {
  name: 'weatherServer',
  class: 'weather_server.WeatherServerImpl',
  bus: 'my.tutorial',
  targetBus: 'my.tutorial',
};

test('the examples of docs/weather.md give what they say, in the shell and in a package', async () => {
  const pilot = { name: 'pilot', imports: ['pilot'], objects: [{ name: 'p', class: 'pilot.PilotImpl' }] };
  const cwd = tempFolder({
    ...filesOf('weather.md'),
    'all.yaml': JSON.stringify({ include: 'weather.yaml', build: [pilot] }),
  });
  const lines = /```text\n(.*?)```/s.exec(readFileSync(join(checkout, 'docs/weather.md'), 'utf8'))![1];
  const run = startSen(['run', 'all.yaml'], { cwd });
  await run.waitFor('QNH 1021');
  run.child.stdin.end(`${lines}shutdown\n`);
  const { code, stdout, stderr } = await run.exited;
  const values = (name: string) =>
    [...stdout.matchAll(new RegExp(`${name}\\W+?(-?[\\d.]+)`, 'g'))].map((it) => Number(it[1]));
  expect(values('temperature')).toEqual([15, expect.closeTo(-17.5, 1), expect.closeTo(10.9, 1), 15]);
  expect(values('barometricPressure')).toEqual([1013.25, expect.closeTo(540.5, 1), 1021, 1013.25]);
  expect(values('horizontalSpeed').at(-1)).toBeCloseTo(20.6, 1);
  expect(stderr).not.toMatch(/warn|error/i);
  expect(code).toBe(0);
});

test('a station that cannot be read stops the start', async () => {
  const stations = [{ latitude: 0, longitude: 0, elevation: 0, metar: 'EDDM 211250Z Q2992' }];
  const config = { build: [{ name: 'weather', imports: ['weather_server'], objects: [{ ...server, stations }] }] };
  const { code, stderr } = await sen(['run', 'bad.yaml', '--start-stop'], {
    cwd: tempFolder({ 'bad.yaml': JSON.stringify(config) }),
  });
  expect(stderr).toContain('stations[0].metar: expected a pressure of 850 to 1100 hPa, got 2992');
  expect(code).toBe(1);
});

test("one process holds the server and the user's whole FOM, whose entities and conditions it reads", async (context) => {
  const aircraft = {
    ...{ name: 'jet', class: 'rpr.Aircraft', bus: 'my.tutorial', entityType: {}, alternateEntityType: {} },
    ...{ entityIdentifier: planeRef(1).value, spatial: flying({ height: 5017.16 }) },
  };
  const damp = { name: 'damp', class: 'netn.Weather', bus: 'my.tutorial', uniqueId: [1], serviceId: [1], humidity: 88 };
  const objects = [server, aircraft, damp, { name: 'asker', class: 'user.AskerImpl' }];
  const cwd = tempFolder({
    'config.yaml': JSON.stringify({ build: [{ name: 'all', imports: ['user', 'weather_server'], objects }] }),
    'user/stl/user.stl': `import "stl/weather_server/weather_server.stl"
      import "netn/NETN-METOC.xml"
      package user;
      class Asker {}`,
    'user/src/index.ts': `import { Weather } from '../gen/netn.js';
      import { AskerBase } from '../gen/user.js';
      import { WeatherServer } from '../gen/weather_server.js';
      export class AskerImpl extends AskerBase {
        registered(api) {
          api.select(WeatherServer, 'my.tutorial').onAdded((server) => server.reqWeather(${JSON.stringify(planeRef(1))}, true));
          api.select(Weather, 'my.tutorial', "name <> 'damp'").onAdded((it) => {
            console.log(it.temperature.toFixed(1), it.humidity, api.types.get('netn.Weather') === Weather.type);
            api.requestKernelStop();
          });
        }
      }`,
  });
  cpSync(requireShared(context, 'fom/sen-layout'), join(cwd, 'user/fom'), { recursive: true });
  const { code, stdout, stderr } = await sen(['run', 'config.yaml', '--for', '10s'], { cwd });
  expect(stdout, stderr).toBe('-17.5 88 true\n');
  expect(code).toBe(0);
});
