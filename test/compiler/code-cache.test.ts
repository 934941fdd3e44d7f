import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { withCodeCache } from '../../compiler/code-cache.js';
import { tempFolder } from '../support/folders.js';

const require = createRequire(import.meta.url);
const largeSource = (answer) => `exports.answer = () => ${answer} + require('./small.cjs');\n// ${'x'.repeat(200_000)}`;

afterEach(() => vi.unstubAllEnvs());

function library() {
  const top = tempFolder({ 'large.cjs': largeSource(10), 'small.cjs': 'module.exports = 1;' });
  const path = join(top, 'large.cjs');
  vi.stubEnv('XDG_CACHE_HOME', join(top, 'cache'));
  const answer = async () => {
    delete require.cache[require.resolve(path)];
    const result = withCodeCache(() => require(path).answer());
    await setImmediate();
    return result;
  };
  const cached = () =>
    readdirSync(join(top, 'cache'), { recursive: true })
      .map((name) => join(top, 'cache', name))
      .filter((name) => statSync(name).isFile());
  return { top, path, answer, cached };
}

test('the code of a large file is kept once, and written again if it is damaged', async () => {
  const { answer, cached } = library();
  expect(await answer()).toBe(11);
  expect(cached()).toHaveLength(1);
  const [file] = cached();
  utimesSync(file, 0, 0);
  expect(await answer()).toBe(11);
  expect(statSync(file).mtimeMs).toBe(0);
  for (const damaged of [readFileSync(file).fill(7, 100, 200), Buffer.alloc(0)]) {
    writeFileSync(file, damaged);
    expect(await answer()).toBe(11);
    expect(readFileSync(file).equals(damaged)).toBe(false);
  }
});

test('an edit that keeps the length of a file is seen', async () => {
  const { path, answer } = library();
  await answer();
  writeFileSync(path, largeSource(20));
  utimesSync(path, 1, 1);
  expect(await answer()).toBe(21);
});

test('a cache that cannot be written is done without', async () => {
  const { top, answer } = library();
  writeFileSync(join(top, 'cache'), '');
  expect(await answer()).toBe(11);
});

test('text outside ASCII is read as UTF-8', async () => {
  const { path, answer } = library();
  writeFileSync(path, largeSource("'größe '"));
  expect([await answer(), await answer()]).toEqual(['größe 1', 'größe 1']);
});
