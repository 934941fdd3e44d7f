import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attribute, fom, objectClass, objects } from '../compiler/fom/write-fom.js';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder } from '../support/folders.js';
import { sen } from '../support/sen.js';
import { objectIn, systemIn } from '../support/system.js';

const manual = readFileSync(join(checkout, 'docs/versions.md'), 'utf8');
const files = filesOf('versions.md');

test('two processes on different STL talk, and the reader logs what the manual shows', async () => {
  const system = systemIn({
    ...files,
    'old/src/index.ts': `import { TruckBase } from '../gen/fleet.js';
      export class TruckImpl extends TruckBase { refuelImpl(litres) { return litres + 1; } }`,
    'fleet/src/index.ts': `import { Truck, TruckBase } from '../gen/fleet.js';
      export class Watcher extends TruckBase {
        registered(api) {
          api.select(Truck, 'my.bus', 'driver = "me"');
          api.query('SELECT fleet.Truck FROM my.bus WHERE range > "1 km"').onAdded(async (truck) => {
            const seen = [truck.range, truck.mode, truck.driver, await truck.refuel(4, 'diesel')];
            await truck.setNextRange(2.5);
            api.log.info('saw ' + seen.join());
          });
        }
      }`,
  });
  const run = (from, object) => system.start({ build: [{ name: 'sim', imports: [from], objects: [object] }] });
  run('old', { name: 't1', class: 'fleet.TruckImpl', bus: 'my.bus', range: 1500 });
  const reader = run('fleet', { name: 'w', class: 'fleet.Watcher', bus: 'local.own' });
  await reader.waitFor(/saw 1.5,parked,nobody,5/);
  expect(reader.stderr.split(/```text\n(.*?)```/s.exec(manual)[1])).toHaveLength(2);
  expect(reader.stderr).toMatch(/leaves out its objects of fleet.Truck, as the WHERE does not fit.*driver/);

  const client = await system.connect();
  const truck = await objectIn(await client.query('SELECT fleet.Truck FROM my.bus'), 't1');
  await expect.poll(() => truck.range).toBe(2500);
});

test("sen check --against prints the manual's list and fails", async () => {
  const [, command, stdout] = /```console\n\$ sen (.*?)\n(.*?)```/s.exec(manual);
  const cwd = tempFolder(files);
  const [text, json] = await Promise.all(
    [[], ['--json']].map((more) => sen([...command.split(' '), ...more], { cwd })),
  );
  expect(text).toMatchObject({ code: 1, stdout, stderr: '' });
  const { breakingChanges } = JSON.parse(json.stdout);
  expect(breakingChanges.map(({ place, message }) => `${place}: ${message}`)).toEqual(stdout.split('\n').slice(0, -2));
});

test('the old files import old files, and a folder that cannot be the old version is refused', async () => {
  const main = 'import "stl/part.stl"\npackage p; class C { var s : S; }';
  const cwd = tempFolder({
    'stl/main.stl': main,
    'stl/part.stl': 'package p; struct S { a : u8, b : u8 }',
    'v1/stl/main.stl': `import "stl/sen/kernel/kernel_objects.stl"\n${main}`,
    'v1/stl/part.stl': '\ufeffpackage p;\r\nstruct S { a : u8 }',
    'other/x.stl': 'package q; class C {}',
    'broken/x.stl': 'package p; class C { var s : Nope; }',
  });
  const [passed, ...refused] = await Promise.all(
    ['v1', '.', 'other', 'broken', 'nowhere'].map((old) => sen(['check', 'stl/main.stl', '--against', old], { cwd })),
  );
  expect(passed).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringContaining('No breaking changes against v1.'),
  });
  expect(refused).toMatchObject(
    ['the very files', 'none of the packages', 'x.stl:1:30', 'needs a folder'].map((cause) => ({
      code: 1,
      stderr: expect.stringContaining(cause),
    })),
  );
});

test('a FOM is checked against its old folder', async () => {
  const module = (dataType) => fom(objects(objectClass('Tank', attribute('Fuel', dataType))));
  const cwd = tempFolder({ 'old/p/M.xml': module('HLAfloat64BE'), 'new/p/M.xml': module('HLAfloat32BE') });
  const { code, stdout } = await sen(['check', '-d', 'new', '--against', 'old'], { cwd });
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/^p.Tank.fuel: the old publisher's f64 to the new reader's f32/),
  ]);
});
