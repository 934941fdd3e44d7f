import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileStl } from '../../../compiler/index.js';
import { generatePackage } from '../../../host/packages/generate-package.js';
import { checkout, tempFolder, writeFiles } from '../../support/folders.js';
import { requireShared } from '../../support/requirements.js';
import { sen, startSen } from '../../support/sen.js';
import { byName, dataTypes, fom, record } from './write-fom.js';

const MANUAL = readFileSync(join(checkout, 'docs/fom.md'), 'utf8');
const EXAMPLES = Object.fromEntries(
  [...MANUAL.matchAll(/```\w+\n(?:<!--|\/\/) (\S+).*?\n(.*?)```/gs)].map((it) => [it[1], it[2]]),
);

test('the commands of docs/fom.md work, and its FOM equals its STL', async () => {
  const cwd = tempFolder(EXAMPLES);
  const commands = [...MANUAL.matchAll(/^sen (.*)$/gm)].map((it) => it[1]!.split(' '));
  const [summary, json, generate] = await Promise.all(commands.map((args) => sen(args, { cwd })));
  expect(summary).toMatchObject({ code: 0, stdout: 'No errors: 5 types in 2 files.\n', stderr: '' });
  expect(generate).toMatchObject({ code: 0, stderr: '' });
  expect(readdirSync(join(cwd, 'out'))).toEqual(['hla.ts', 'road.ts']);
  expect(readFileSync(join(cwd, 'out/road.ts'), 'utf8')).toContain('/** Optional. Unknown while parked. */');
  const same = byName(compileStl([join(cwd, 'same/road.stl')]));
  for (const spec of JSON.parse(json!.stdout).types.slice(1)) expect(spec).toEqual(same[spec.name]);
});

test('a FOM and STL files on one command line are wrong usage', async () => {
  const wrong = [
    'check a.stl -d fom',
    'check a.stl -m map.xml',
    'generate ts fom -o out',
    'generate ts stl -d fom -o out',
  ];
  for (const result of await Promise.all(wrong.map((line) => sen(line.split(' '))))) {
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('-d') });
  }
});

test('a package is generated again when a module or a mapping changes, comes or goes', async () => {
  const top = tempFolder({ ...EXAMPLES, 'user/stl/user.stl': 'import "road/Road.xml" package user;' });
  // The FOM is the one's own, and the other's only by import.
  const expectInBoth = async (text: string, present: boolean) => {
    for (const name of ['fleet', 'user']) {
      const { folder, modules } = await generatePackage(join(top, name), [join(top, 'fleet')]);
      expect(modules.some((file) => readFileSync(join(folder, file), 'utf8').includes(text))).toBe(present);
    }
  };
  await expectInBoth('onCollision', true);
  rmSync(join(top, 'fleet/fom/mappings.xml'));
  await expectInBoth('onCollision', false);
  writeFiles(top, { 'fleet/fom/other.xml': EXAMPLES['fleet/fom/mappings.xml'] });
  await expectInBoth('onCollision', true);
  for (const [path, name] of [
    ['road/More.xml', 'Wheel'],
    ['road/More.xml', 'Axle'],
    ['rail/Rail.xml', 'Bogie'],
  ] as const) {
    writeFiles(join(top, 'fleet/fom'), { [path]: fom(dataTypes(record(name, {}))) });
    await expectInBoth(name, true);
  }
});

test("the STL files of Sen's HLA servers compile against its FOMs, and so do our own servers'", (context) => {
  const page = readFileSync(requireShared(context, 'reference/sen-hla-servers.txt'), 'utf8');
  const [terrain, types, weather] = page.match(/^import "(basic_types|rpr).*?^}$(?=\n[A-Z])/gms)!;
  const ours = 'import "stl/weather_server/weather_server.stl" import "rpr/RPR-Base_v2.0.xml"';
  const top = tempFolder({
    'terrain.stl': terrain,
    'basic_types.stl': types!,
    'weather.stl': weather!,
    'ours.stl': ours,
  });
  const importDirs = [requireShared(context, 'fom/sen-layout')];
  const compile = (...names: string[]) =>
    byName(
      compileStl(
        names.map((name) => join(top, name)),
        { importDirs },
      ),
    );
  const reqWeather = expect.objectContaining({ name: 'reqWeather', returns: 'netn.WeatherCondition' });
  const expected = {
    'weather_server.WeatherServer': { methods: expect.arrayContaining([reqWeather]) },
    'rpr.Aircraft': { kind: 'class' },
  };
  expect(compile('terrain.stl', 'weather.stl')).toMatchObject({
    ...expected,
    'terrain_server.TerrainServer': { methods: [{ name: 'requestLos' }, { name: 'requestHatHot' }] },
    'terrain_server.Range': { fields: [{ type: 'rpr.MeterFloat64' }, { type: 'rpr.MeterFloat64' }] },
  });
  expect(compile('ours.stl')).toMatchObject(expected);
});

test('an aircraft of a package that has only fom/ is found from another process by its position', async (context) => {
  const aircraft = (name: string, type: string, x: number) => ({
    ...{ name, class: 'rpr.Aircraft', bus: 'sky.air' },
    ...{
      entityType: {},
      alternateEntityType: {},
      entityIdentifier: {},
      spatial: { type, value: { worldLocation: { x } } },
    },
  });
  const objects = [
    aircraft('byType', 'SpatialFPStruct', 1),
    aircraft('byName', 'SpatialFPB', 2),
    aircraft('west', 'SpatialFPW', -1),
    aircraft('turning', 'SpatialRVStruct', 3),
  ];
  const config = {
    load: [{ name: 'ether' }],
    build: [{ name: 'sky', group: 3, freqHz: 10, imports: ['hla_fom'], objects }],
  };
  const cwd = tempFolder({ 'config.yaml': JSON.stringify(config) });
  cpSync(requireShared(context, 'fom/sen-layout'), join(cwd, 'hla_fom/fom'), { recursive: true });
  const kernel = startSen(['run', 'config.yaml'], { cwd, env: { XDG_CACHE_HOME: join(cwd, 'cache') } });
  const query = 'SELECT rpr.Aircraft FROM sky.air WHERE spatial.SpatialFPStruct.worldLocation.x > 0';
  const { stdout, stderr } = await Promise.race([sen(['query', query, '--json', '--timeout', '40']), kernel.exited]);
  expect(stderr).toBe('');
  const found = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(Object.fromEntries(found.map(({ name, properties }) => [name, properties.spatial.type]))).toEqual({
    byType: 'SpatialFPW',
    byName: 'SpatialFPB',
  });
});
