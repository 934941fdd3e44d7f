import { realpathSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findPackage, stlFilesOf } from '../../../host/packages/find-package.js';
import { tempFolder } from '../../support/folders.js';

afterEach(() => vi.unstubAllEnvs());

test('looks in each place in turn', () => {
  const places = ['a/b/demo', 'a/b/packages/demo', 'a/demo', 'a/packages/demo', 'lib/demo', 'a/node_modules/demo'];
  const top = tempFolder(Object.fromEntries(places.map((place) => [`${place}/stl/demo.stl`, ''])));
  vi.stubEnv('SEN_PATH', ['', join(top, 'absent'), join(top, 'lib')].join(delimiter));
  for (const place of places) {
    expect(findPackage('demo', join(top, 'a/b'))).toBe(join(top, place));
    rmSync(join(top, place), { recursive: true });
  }
  expect(() => findPackage('demo', join(top, 'a/b'))).toThrow(expect.objectContaining({ code: 'not-found' }));
});

test("the configuration's own folder counts if it has the name, and so does one above it", () => {
  const top = tempFolder({ 'demo/src/index.js': '', 'demo/configs/a.yaml': '' });
  expect(findPackage('demo', join(top, 'demo'))).toBe(join(top, 'demo'));
  expect(findPackage('demo', join(top, 'demo/configs'))).toBe(join(top, 'demo'));
});

test('takes absolute paths, and paths from the working directory or the configuration', () => {
  const top = tempFolder({ 'x/demo/stl/a.stl': '', 'node_modules/@org/demo/stl/a.stl': '' });
  const root = join(top, 'x/demo');
  for (const name of [root, relative('.', root), '../x/demo']) expect(findPackage(name, join(top, 'y'))).toBe(root);
  expect(findPackage('@org/demo', top)).toBe(join(top, 'node_modules/@org/demo'));
});

test('passes over a folder or a file of that name that is no package', () => {
  const top = tempFolder({ 'a/demo/notes.txt': '', demo: '', 'packages/demo/stl/a.stl': '' });
  expect(findPackage('demo', join(top, 'a'))).toBe(join(top, 'packages/demo'));
});

test('says what is wrong when there is none', () => {
  const top = tempFolder({ 'packages/shapes/stl/a.stl': '', 'flat/a.stl': '' });
  expect(() => findPackage('shapse', top)).toThrow(/cannot find the package "shapse".*shapes/);
  expect(() => findPackage('flat', top)).toThrow(`${join(top, 'flat')} is a folder, but it has no stl/`);
  expect(() => findPackage('zzzzzz', top)).toThrow('SEN_PATH');
  expect(() => findPackage('', join(top, 'packages/shapes'))).toThrow('cannot find');
});

test('lists STL files at any depth and in any letter case, but no hidden ones, and survives a link cycle', () => {
  const root = tempFolder({ 'stl/b/c.STL': '', 'stl/a.stl': '', 'stl/._a.stl': '', 'stl/a.stl~': '' });
  symlinkSync(realpathSync(join(root, 'stl')), join(root, 'stl/b/up'), 'junction');
  expect(stlFilesOf(root)).toEqual([join(root, 'stl/a.stl'), join(root, 'stl/b/c.STL')]);
});
