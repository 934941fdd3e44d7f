import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COUNTER_CONFIG, COUNTER_PACKAGE } from '../support/counter-package.js';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder, type Files } from '../support/folders.js';
import { Running, sen } from '../support/sen.js';

/** A user's folder, with sen-ts and vitest installed. */
function project(files: Files): string {
  const folder = tempFolder({ 'package.json': '{ "type": "module" }', ...COUNTER_PACKAGE, ...files });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(checkout, join(folder, 'node_modules/sen-ts'), 'junction');
  symlinkSync(join(checkout, 'node_modules/vitest'), join(folder, 'node_modules/vitest'), 'junction');
  return folder;
}

test("the tests of docs/testing.md pass under vitest in a user's folder that has no gen/ yet", async () => {
  const cwd = project({ 'config.yaml': COUNTER_CONFIG, ...filesOf('testing.md') });
  const vitest = join(checkout, 'node_modules/vitest/vitest.mjs');
  const { code, stdout, stderr } = await new Running(process.execPath, [vitest, 'run'], { cwd, env: { NO_COLOR: '1' } })
    .exited;
  expect(stdout + stderr).toMatch(/Tests +2 passed \(2\)/);
  expect(code).toBe(0);
});

test('the examples of docs/configuration.md run', async () => {
  const cwd = project(filesOf('configuration.md'));
  const run = await sen(['run', 'config.yaml', '--start-stop'], { cwd });
  expect(run.stderr).not.toMatch(/warn|error/);
  expect(run.code).toBe(0);
  expect((await sen(['run', 'fast.yaml', '--print-config'], { cwd })).stdout).toMatch(/freqHz: 100\n.*step: 5\n/s);
  expect(await new Running(process.execPath, ['embed.mjs'], { cwd }).exited).toMatchObject({
    code: 0,
    stdout: '30n\n',
  });
});
