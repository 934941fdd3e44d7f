import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { compileStl } from '../../../compiler/index.js';
import { generatePackage } from '../../../host/packages/generate-package.js';
import { PackageLoader } from '../../../host/packages/index.js';
import { checkout, tempFolder, writeFiles } from '../../support/folders.js';

const buildInfo = vi.hoisted(() => ({ GENERATOR_VERSION: 'first' }));
vi.mock('../../../gen/build-info.js', () => buildInfo);
vi.mock('../../../compiler/index.js', { spy: true });
afterEach(() => vi.unstubAllEnvs());

const FILES = {
  'demo/stl/demo.stl': 'import "base.stl"\npackage demo; class Counter { var size : base.Size; }',
  'demo/src/index.ts': "import { CounterBase } from '../gen/demo.js'; export class Impl extends CounterBase {}",
  'base/stl/base.stl': 'package base; struct Size { width : f32 }',
};

/** Generates the package, and says whether that took the compiler. */
async function compiles(top) {
  vi.mocked(compileStl).mockClear();
  await generatePackage(join(top, 'demo'), [join(top, 'base')]);
  return vi.mocked(compileStl).mock.calls.length > 0;
}

const generated = (top, name) => join(top, 'demo/gen', name);
const identities = (top) => readdirSync(generated(top, '')).map((name) => statSync(generated(top, name)).ino);

test('generating twice compiles once and changes no file', async () => {
  const top = tempFolder(FILES);
  expect(await compiles(top)).toBe(true);
  const before = identities(top);
  writeFiles(top, FILES);
  expect(await compiles(top)).toBe(false);
  expect(identities(top)).toEqual(before);
});

test.each([
  ['its own file changes', { 'demo/stl/demo.stl': 'package demo; struct Fresh { a : u8 }' }, 'demo.ts'],
  ['a file is added', { 'demo/stl/more/new.stl': 'package demo; struct Fresh { a : u8 }' }, 'demo.ts'],
  ['an imported file changes', { 'base/stl/base.stl': 'package base; struct Size { isFresh : bool }' }, 'base.ts'],
  ['an import leads elsewhere', { 'demo/base.stl': 'package base; struct Size { isFresh : bool }' }, 'base.ts'],
])('generates again when %s', async (_, edits, name) => {
  const top = tempFolder(FILES);
  await compiles(top);
  writeFiles(top, edits);
  await compiles(top);
  expect(readFileSync(generated(top, name), 'utf8')).toContain('Fresh');
});

test("generates again when the generator's version changes, and leaves equal files untouched", async () => {
  const top = tempFolder(FILES);
  await compiles(top);
  const { ino } = statSync(generated(top, 'demo.ts'));
  buildInfo.GENERATOR_VERSION = 'second';
  expect(await compiles(top)).toBe(true);
  expect(statSync(generated(top, 'demo.ts')).ino).toBe(ino);
});

test.each([
  ['demo.ts', 'edited'],
  ['demo.ts', undefined],
  ['.generated.json', '{"about'],
  ['.generated.json', 'null'],
])('repairs %s when it holds %s', async (name, text) => {
  const top = tempFolder(FILES);
  await compiles(top);
  const original = readFileSync(generated(top, name), 'utf8');
  if (text === undefined) rmSync(generated(top, name));
  else writeFiles(generated(top, ''), { [name]: text });
  await compiles(top);
  expect(readFileSync(generated(top, name), 'utf8')).toBe(original);
});

test("removes what it no longer generates, but not the user's files", async () => {
  const top = tempFolder({ ...FILES, 'demo/gen/mine.ts': '' });
  await compiles(top);
  writeFiles(top, { 'demo/stl/demo.stl': 'package renamed; struct A { a : u8 }' });
  await compiles(top);
  expect(readdirSync(generated(top, '')).sort()).toEqual(['.generated.json', 'mine.ts', 'renamed.ts', 'tsconfig.json']);
});

test('an imported file that has gone is an error, not a stale success', async () => {
  const top = tempFolder(FILES);
  await compiles(top);
  rmSync(join(top, 'base/stl/base.stl'));
  await expect(compiles(top)).rejects.toThrow(/demo\.stl:1:\d+: error: .*base\.stl/);
});

test("a package's tsconfig.json lets tsc check its code against the running copy", async () => {
  const wrong = "import type { Api } from 'sen-ts';\nexport const time = (api: Api): number => api.time;";
  const top = tempFolder({
    ...FILES,
    'demo/tsconfig.json': '{ "extends": "./gen/tsconfig.json" }',
    'demo/src/wrong.ts': wrong,
  });
  await compiles(top);
  const tsc = [join(checkout, 'node_modules/typescript/bin/tsc'), '--pretty', 'false'];
  const { stdout } = spawnSync(process.execPath, tsc, { cwd: join(top, 'demo'), encoding: 'utf8' });
  expect(stdout.trim()).toMatch(
    /^src.wrong\.ts\(2,\d+\): error TS2322: Type 'bigint' is not assignable to type 'number'\.$/,
  );
});

// Permissions do not bind root, so the refusal comes from the file system's module.
const readOnly = vi.hoisted(() => ({ folders: [] }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const mkdirSync = (path, options) => {
    if (readOnly.folders.some((folder) => path.startsWith(folder))) throw Object.assign(new Error(), { code: 'EROFS' });
    return fs.mkdirSync(path, options);
  };
  return { ...fs, mkdirSync };
});

test.each([
  ['the cache', false],
  ['a temporary folder if the cache is read-only too', true],
])('a read-only package loads from %s', async (_, noCache) => {
  const [top, cache, temporary] = [tempFolder(FILES), tempFolder(), tempFolder()];
  vi.stubEnv('XDG_CACHE_HOME', cache).stubEnv('TMPDIR', temporary).stubEnv('TEMP', temporary);
  readOnly.folders = noCache ? [top, cache] : [top];
  const [demo] = await new PackageLoader({ configDir: top }).load(['demo', 'base']);
  expect(new (demo.classes.get('demo.Impl').create)('c', { size: { width: 2 } }).size).toEqual({ width: 2 });
  expect(existsSync(generated(top, ''))).toBe(false);
  expect(await compiles(top)).toBe(noCache);
});
