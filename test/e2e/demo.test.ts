import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { checkout } from '../support/folders.js';
import { sen } from '../support/sen.js';
import { openTerminal } from '../support/tmux.js';

test('the demo moves, and answers what its hint tells a newcomer to type', async (context) => {
  const { load } = parse(readFileSync(join(checkout, 'examples/demo.yaml'), 'utf8'));
  const hinted = load.find(({ name }) => name === 'shell').greeting.match(/(?<=^ {2})\S.*/gm);
  const answers = [/charlie[^]*tower/, /2 objects[^]*bravo +\{east/, /3500/, /turnRate +\S+ deg_per_s/, /exit code 0/];
  expect(hinted).toHaveLength(answers.length);
  const terminal = openTerminal(context, checkout, 120);
  terminal.sen('run examples/demo.yaml');
  await terminal.shows('Try these');
  const climbing = ['query', 'SELECT traffic.Aircraft FROM demo.sky WHERE altitude > 5', '--json'];
  await expect.poll(async () => (await sen(climbing)).stdout).toMatch(/^(\{.*\}\n){3}$/);

  for (const [index, line] of hinted.entries()) {
    terminal.enter(line);
    await terminal.shows(answers[index]);
    if (!line.startsWith('watch')) continue;
    terminal.press('q');
    await terminal.shows(/demo>$/);
  }
  expect(terminal.screen()).not.toMatch(/error|warn/i);
});
