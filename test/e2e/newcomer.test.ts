import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { requireShared } from '../support/requirements.js';
import { Running, sen, startSen } from '../support/sen.js';

const CONFIG = `load:
  - name: ether
build:
  - name: sim
    imports: [demo]
    objects:
      - { name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }
`;

const CLIENT = `import { connect } from 'sen-ts/client';
const sen = await connect();
const counters = await sen.query('SELECT demo.Counter FROM my.bus');
counters.onAdded((counter) => {
  counter.onReached((value) => console.log('reached ' + value));
  console.log('added ' + counter.name + ', length ' + counters.length);
});
counters.onRemoved((counter) => console.log('removed ' + counter.name + ', length ' + counters.length));
`;

/** A folder with nothing but the design's Counter, letter for letter, and a configuration. */
function counterFolder(context, config: string): string {
  const design = readFileSync(requireShared(context, 'design.md'), 'utf8');
  const [, stl, code] = /```\n(package demo;.*?)```\s+```ts\n(.*?)```/s.exec(design);
  return tempFolder({ 'demo/stl/demo.stl': stl, 'demo/src/index.ts': code, 'config.yaml': config });
}

function startClient(): Running {
  const cwd = tempFolder({ 'client.mjs': CLIENT });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(checkout, join(cwd, 'node_modules/sen-ts'), 'junction');
  return new Running(process.execPath, ['client.mjs'], { cwd });
}

test("a newcomer's Counter is queried, called, paused and watched from outside, through a kill and a restart", async (context) => {
  const cwd = counterFolder(context, CONFIG);
  const kernel = startSen(['run', 'config.yaml'], { cwd });
  const client = startClient();
  await client.waitFor('added c1');

  const query = async () => (await sen(['query', 'SELECT demo.Counter FROM my.bus WHERE value > 10', '--json'])).stdout;
  await expect.poll(query).not.toBe('');
  const found = JSON.parse(await query());
  expect(found).toEqual({
    name: 'c1',
    id: expect.any(Number),
    className: 'demo.Counter',
    bus: 'my.bus',
    properties: { step: 1, value: expect.any(String), paused: false },
  });
  expect(Number(found.properties.value)).toBeGreaterThan(10);

  const shell = await sen(['shell'], { input: 'ls my.bus\nmy.bus.c1.setNextPaused true\nmy.bus.c1.print\n' });
  const printed = /└─ c1 +demo\.Counter\n.*value +(\d+)\n +paused +true\n$/s;
  expect(shell).toMatchObject({ code: 0, stdout: expect.stringMatching(printed) });

  // The sum is exact only if the counter has stood still since the shell printed it.
  const sum = Number(printed.exec(shell.stdout)[1]) + 5;
  expect(await sen(['call', 'my.bus.c1.add', '5'])).toMatchObject({ code: 0, stdout: `"${sum}"\n` });
  await client.waitFor('reached');

  expect((await kernel.stop('SIGKILL')).stderr).not.toMatch(/warn|error/);
  await client.waitFor('removed');
  startSen(['run', 'config.yaml'], { cwd });
  await expect
    .poll(() => client.stdout)
    .toBe(`added c1, length 1\nreached ${sum}\nremoved c1, length 0\nadded c1, length 1\n`);
});

test('two such Counters pause each other past 10, add 2, and hear the event', async (context) => {
  const second = '      - { name: c2, class: demo.CounterImpl, bus: my.bus, step: 4 }\n';
  const config = `kernel: { runMode: virtualTimeRunning }\n${CONFIG}${second}`;
  const { code, stderr } = await sen(['run', 'config.yaml', '--for', '2s'], { cwd: counterFolder(context, config) });
  // Each is seen at its first value past 10, and takes two more steps: one as the pause is sent, one as it is staged.
  expect(stderr.match(/c\d reached \d+/g)).toEqual([`c2 reached ${12 + 2 * 4 + 2}`, `c1 reached ${11 + 2 * 1 + 2}`]);
  expect(code).toBe(0);
});
