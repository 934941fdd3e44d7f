import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { sen, startSen } from '../support/sen.js';

test('--version and --help succeed, on stdout', async () => {
  const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  expect(await sen(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n`, stderr: '' });
  expect(await sen(['--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('Usage: sen'), stderr: '' });
});

test.each([
  [[], 'Usage: sen'],
  [['rnu'], 'Did you mean run?'],
  [['run'], 'missing required argument'],
  [['run', 'a.yaml', '--nope'], "unknown option '--nope'"],
  [['generate', 'ts', 'stl'], 'error'],
])('wrong usage %j exits with 2', async (args, message) => {
  expect(await sen(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('a failed job exits with 1, and shows no stack', async () => {
  const { code, stdout, stderr } = await sen(['run', 'absent.yaml'], { cwd: tempFolder() });
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^[^\n]*absent\.yaml[^\n]*\n$/);
});

test('a reader that closes the pipe is no failure', async () => {
  const running = startSen(['--help']);
  running.child.stdout.destroy();
  expect(await running.exited).toMatchObject({ code: 0, stderr: '' });
});
