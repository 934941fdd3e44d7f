import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../support/folders.js';
import { sen, startSen } from '../support/sen.js';

const DEMO = join(checkout, 'examples/demo.yaml');

test('the demo moves, and answers what its hint tells a newcomer to type', async () => {
  const hinted = readFileSync(DEMO, 'utf8').match(/(?<=^ {12})\S.*/gm);
  expect(hinted.at(-1)).toBe('shutdown');
  const demo = startSen(['run', DEMO]);
  await demo.waitFor('Try these');
  await expect
    .poll(
      async () => (await sen(['query', 'SELECT traffic.Aircraft FROM demo.sky WHERE altitude > 5', '--json'])).stdout,
    )
    .toMatch(/^(\{.*\}\n){3}$/);

  // `watch` waits for a key, which a script cannot press.
  demo.child.stdin.end(hinted.filter((line) => !line.startsWith('watch')).join('\n'));
  const { code, stdout, stderr } = await demo.exited;
  expect(code).toBe(0);
  expect(stdout).toMatch(/charlie[^]*alpha[^]*bravo[^]*3500/);
  expect(stderr).not.toMatch(/error|warn/i);
});
