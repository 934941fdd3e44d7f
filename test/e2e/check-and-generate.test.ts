import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder, writeFiles } from '../support/folders.js';
import { sen } from '../support/sen.js';

const FIVE_MISTAKES = `package demo;
struct Point { x : f32, y f32 }
enum Color : u8 { red, red }
class Thing
{
  var at : Piont
  var level : u8 [writeable];
}
`;

const GOOD = {
  'a.stl': 'import "b.stl" package a; class A { var b : b.B; }',
  'lib/b.stl': 'package b; quantity<u8, u8> B;',
};

test('five mistakes give five messages', async () => {
  const { code, stdout, stderr } = await sen(['check', 'a.stl'], { cwd: tempFolder({ 'a.stl': FIVE_MISTAKES }) });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toBe(`a.stl:2:27: error: expected ":", got "f32"
    2 | struct Point { x : f32, y f32 }
      |                           ^^^
a.stl:3:24: error: the enumerator "red" is declared twice
    3 | enum Color : u8 { red, red }
      |                        ^^^
a.stl:6:12: error: unknown type "Piont". Did you mean "Point"?
    6 |   var at : Piont
      |            ^^^^^
a.stl:6:17: error: expected ";", got "var"
    6 |   var at : Piont
      |                 ^
a.stl:7:19: error: a property has no attribute "writeable". Did you mean "writable"?
    7 |   var level : u8 [writeable];
      |                   ^^^^^^^^^
`);
});

test('check --json lists the types, with warnings apart', async () => {
  const { code, stdout, stderr } = await sen(['check', 'a.stl', '-i', 'lib', '-i', '.', '--json'], {
    cwd: tempFolder(GOOD),
  });
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    types: [
      { name: 'a.A', kind: 'class' },
      { name: 'b.B', kind: 'quantity' },
    ],
  });
  expect(stderr).toContain('warning: unknown unit "u8"');
});

test('a missing file fails, and a missing argument is wrong usage', async () => {
  const missing = await sen(['check', 'a.stl'], { cwd: tempFolder() });
  expect(missing).toMatchObject({ code: 1, stderr: 'error: cannot read a.stl: there is no such file\n' });
  expect((await sen(['generate', 'ts', 'stl', 'a.stl'])).code).toBe(2);
});

test('generating twice changes no file', { timeout: 60_000 }, async () => {
  const cwd = tempFolder(GOOD);
  const generate = async () => {
    expect((await sen(['generate', 'ts', 'stl', 'a.stl', '-i', 'lib', '-o', 'out/gen'], { cwd })).code).toBe(0);
    return readdirSync(join(cwd, 'out/gen')).map((name) => [name, statSync(join(cwd, 'out/gen', name)).mtimeMs]);
  };
  const first = await generate();
  expect(first.map(([name]) => name)).toEqual(['a.ts', 'b.ts']);
  expect(await generate()).toEqual(first);
});

test.each([['py'], ['json'], ['uml'], ['uml', '--mermaid'], ['mkdocs']])(
  "generate %s replaces its own files, and none of the user's",
  async (target, ...flags) => {
    const cwd = tempFolder({ 'a.stl': 'package a; struct A { x : u8 }', 'out/mkdocs.yml': 'site_name: Mine' });
    const generate = () => sen(['generate', target, 'stl', 'a.stl', '-o', 'out', ...flags], { cwd });
    const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
    const paths = (await generate()).stdout.trim().split('\n');
    writeFiles(cwd, { 'a.stl': 'package a; struct A { renamed : u8 }' });
    expect([(await generate()).code, paths.map(read).join()]).toEqual([0, expect.stringContaining('renamed')]);
    writeFiles(cwd, { 'a.stl': 'package a; struct A { again : u8 }', [paths.at(-1)]: 'mine' });
    expect(await generate()).toMatchObject({ code: 1, stderr: expect.stringContaining(paths.at(-1)) });
    expect(paths.map(read).join()).not.toContain('again');
    expect([read(paths.at(-1)), read('out/mkdocs.yml')]).toEqual(['mine', 'site_name: Mine']);
  },
);
