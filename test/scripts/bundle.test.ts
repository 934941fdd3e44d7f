import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { checkout } from '../support/folders.js';

const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

test('every file that package.json exports is built', () => {
  const targets = Object.values(exports).flatMap(Object.values);
  expect(targets.filter((path) => !existsSync(join(checkout, path)))).toEqual([]);
});

test("a user's page bundles the client, geo and generated code with nothing from Node", async () => {
  const contents =
    "export { connect } from 'sen-ts/client'; export { defineTypes } from 'sen-ts/codegen1'; export * from 'sen-ts/geo';";
  const options = { bundle: true, write: false, metafile: true, platform: 'browser', format: 'esm', tsconfigRaw: {} };
  const { metafile } = await build({ ...options, absWorkingDir: checkout, stdin: { contents, resolveDir: checkout } });
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('dist/browser/'))).toEqual(['<stdin>']);
});

test('the licences of what is bundled ship with it', () => {
  const text = readFileSync(join(checkout, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
  for (const name of ['chevrotain', 'commander', 'ws', 'yaml']) expect(text).toMatch(new RegExp(`^${name} \\d`, 'm'));
  expect(text).toContain('Permission is hereby granted');
  expect(text).not.toMatch(/^(vitest|ts-morph) \d/m);
});
