import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileFom, compileStl } from '../../../compiler/index.js';
import { PackageLoader } from '../../../host/packages/index.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { requireShared } from '../../support/requirements.js';

test('a built-in package is found last, and is suggested for a near miss', async () => {
  const loader = new PackageLoader({ configDir: tempFolder() });
  const [builtin] = await loader.load(['weather_server']);
  expect([...builtin!.classes.keys()]).toEqual(
    expect.arrayContaining(['weather_server.WeatherServerImpl', 'netn.Weather']),
  );
  expect(() => loader.find('wether_server')).toThrow('Did you mean "weather_server"?');
  expect(() => loader.find('./weather_server')).toThrow('cannot find the package');

  const configDir = tempFolder({ 'weather_server/stl/own.stl': 'package weather_server;' });
  expect(new PackageLoader({ configDir }).find('weather_server')).toBe(join(configDir, 'weather_server'));
});

test("a user's STL and code extend a built-in package's", async () => {
  const configDir = tempFolder({
    'mine/stl/mine.stl': `import "stl/weather_server/weather_server.stl"
      package mine;
      class Model : extends weather_server.WeatherServer { var seed : u32; }`,
    'mine/src/index.ts': `import { WeatherServerImpl } from 'weather_server';
      export class Tuned extends WeatherServerImpl {}`,
  });
  const [mine, builtin] = await new PackageLoader({ configDir }).load(['mine', 'weather_server']);
  expect([...mine!.classes.keys()]).toEqual(['mine.Model', 'weather_server.Tuned', 'mine.Tuned']);
  const parent: unknown = Object.getPrototypeOf(mine!.classes.get('mine.Tuned')!.create);
  expect(parent).toBe(builtin!.classes.get('weather_server.WeatherServerImpl')!.create);
  expect(mine!.classes.get('mine.Model')!.type.methods.map(({ name }) => name)).toContain('reqWeather');
});

test("the built-in hla, rpr and netn types equal what the compiler makes of the standards' files", (context) => {
  const layout = requireShared(context, 'fom/sen-layout');
  const fom = compileFom(
    ['rpr', 'netn', 'link16'].map((name) => join(layout, name)),
    { mappings: [join(layout, 'base_mappings.xml')] },
  );
  const ours = compileStl([join(checkout, 'stl/netn/netn_metoc.stl')]);
  const undocumented = (specs: unknown): unknown =>
    JSON.parse(JSON.stringify(specs, (key, value: unknown) => (key === 'doc' ? undefined : value)));
  expect(new Set(ours.files.map((file) => file.package))).toEqual(new Set(['hla', 'rpr', 'netn']));
  expect(ours.diagnostics).toEqual([]);
  expect(undocumented(ours.specs)).toEqual(
    undocumented(ours.specs.map(({ name }) => fom.specs.find((spec) => spec.name === name))),
  );
});
