import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { VERSION_1 } from '../support/archives.js';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder } from '../support/folders.js';
import { sen, startSen } from '../support/sen.js';
import { openTerminal } from '../support/tmux.js';

const propertiesOf = async (query: string) =>
  ((await sen(['query', query, '--json'])).stdout.match(/.+/g) ?? []).map((line) => JSON.parse(line).properties);

test('the example records, annotates, inspects, exports and replays', async () => {
  const cwd = tempFolder();
  expect((await sen(['run', join(checkout, 'examples/12-record.yaml'), '--for', '60s'], { cwd })).code).toBe(0);
  const commands = readFileSync(join(checkout, 'examples/README.md'), 'utf8').match(/(?<=^npx sen ).*/gm);
  const [annotate, info, exportCoin, replay] = commands.map((line) =>
    line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')),
  );
  expect(await sen(annotate, { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect((await sen(info, { cwd })).stdout).toMatch(
    /duration: +1 min\n[^]*objects: +3\n[^]*:05\.0+Z +The coin reaches/,
  );
  expect(JSON.parse((await sen([...info, '--json'], { cwd })).stdout)).toMatchObject({
    finished: true,
    duration: '60000000000',
    objectCount: 3,
    buses: ['flat.land'],
    annotations: [{ value: 'The coin reaches the gate' }],
  });
  expect((await sen(['archive', 'indexed', info[2]], { cwd })).stdout).toMatch(/flat\.land +coin +\d+ +shapes\.Shape/);
  expect(await sen(exportCoin, { cwd })).toMatchObject({ code: 0, stderr: '' });
  const rows = readFileSync(join(cwd, 'recordings/coin.csv'), 'utf8').trimEnd().split('\r\n');
  expect([rows.length, Number(rows.at(-1).split(',').at(-1))]).toEqual([102, expect.closeTo(20)]);

  const playing = startSen(replay, { cwd });
  await expect.poll(() => propertiesOf('SELECT shapes.Shape FROM flat.land WHERE x > 0')).toHaveLength(2);
  await sen(['call', 'local.replay.replay.pause']);
  await sen(['call', 'local.replay.replay.seek', '1970-01-01T00:00:30Z']);
  expect(await propertiesOf('SELECT * FROM flat.land WHERE name = "coin"')).toMatchObject([{ x: expect.closeTo(60) }]);
  expect((await playing.stop()).code).toBe(0);
});

test('on a terminal, a replay that starts stopped has a shell', async (context) => {
  const terminal = openTerminal(context, VERSION_1, 120);
  terminal.sen('replay . --stopped');
  await terminal.shows('The shell of replay');
  terminal.enter('local.replay.replay.getStatus');
  await terminal.shows(/^"?stopped/m);
  terminal.enter('local.replay.replay.advance 0');
  await expect.poll(() => propertiesOf('SELECT all.Everything FROM my.bus')).toHaveLength(1);
  terminal.enter('my.bus.everything.getAU64');
  await terminal.shows('18446744073709551615');
});

test("the manual's replayer plays the manual's recording, and what is no archive is refused", async () => {
  const cwd = tempFolder({ ...filesOf('recording.md'), ...filesOf('replay.md') });
  const stderr = expect.stringContaining('recordings/kernel_run: there is no such archive');
  expect(await sen(['run', 'replay.yaml'], { cwd })).toMatchObject({ code: 1, stderr });
  expect(await sen(['replay', 'recordings/kernel_run'], { cwd })).toMatchObject({ code: 1, stderr });
  await sen(['run', 'record.yaml', '--for', '100ms'], { cwd });
  await startSen(['run', 'replay.yaml'], { cwd }).waitFor('local.kernel.api of');
  await expect.poll(() => propertiesOf('SELECT * FROM local.replay WHERE status = "paused"')).toHaveLength(1);
});
