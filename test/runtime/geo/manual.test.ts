import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as geo from '../../../runtime/geo/index.js';
import { checkout } from '../../support/folders.js';
import { Running } from '../../support/sen.js';

const page = readFileSync(join(checkout, 'docs/geo.md'), 'utf8');

test('the example of docs/geo.md prints what its comments say', async () => {
  const code = /```js\n(.*?)```/s.exec(page)[1];
  const stdout = [...code.matchAll(/; \/\/ (.*\n)/g)].map(([, printed]) => printed).join('');
  const run = new Running(process.execPath, ['--input-type=module', '-e', code], { cwd: checkout });
  expect(stdout).not.toBe('');
  expect(await run.exited).toMatchObject({ code: 0, stdout });
});

test('docs/geo.md names everything that sen-ts/geo exports', () => {
  expect(Object.keys(geo).filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(page))).toEqual([]);
});
