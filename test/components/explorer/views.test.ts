import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Lamp } from '../../runtime/archive/stories.js';
import { ScriptedArchive } from '../../support/archives.js';
import { MARKUP, vans } from '../../support/depot.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { objectIn } from '../../support/system.js';
import { inkOf, openExplorer, shows } from './open-explorer.js';

const vanIn = async (system, name: string) =>
  objectIn(await (await system.connect()).query('SELECT * FROM my.bus'), name);

test('the tree is searched, and a query is completed, checked and sorted, all by keyboard', async (context) => {
  const { system, page, role } = await openExplorer(context, {
    build: vans({ range: 30 }, { range: 10 }, { range: 20 }),
  });
  const [items, names] = [page.locator('[role=treeitem] .name'), page.getByRole('rowheader')];
  await shows(items, /^my\|bus\|van1\|van2\|van3\|local\|kernel\|api/);
  await page.keyboard.press('Tab');
  await page.keyboard.press('Tab');
  await page.keyboard.type('VAN2');
  await shows(items, /^my\|bus\|van2$/);
  for (const key of ['Tab', 'End', 'Enter']) await page.keyboard.press(key);
  await role('heading', 'van2').waitFor();
  await role('searchbox', 'Search objects').fill('');
  await role('tree', 'Objects').press('Home');
  await page.keyboard.press('ArrowLeft');
  await shows(items, /^my\|local/);

  await shows(names, /^van1\|van2\|van3$/);
  const query = role('combobox', 'Query');
  await query.fill('');
  for (const part of ['sel', 'va', 'f', 'my', 'w', 'ra']) {
    await page.keyboard.type(part);
    await page.keyboard.press('Tab');
  }
  expect(await query.inputValue()).toBe('SELECT depot.Van FROM my.bus WHERE range ');
  await page.keyboard.type('> 15 AND modee = 1\n');
  await shows(page.getByRole('alert'), /Did you mean "mode"/);
  await shows(page.locator('.underline mark'), /^modee$/);
  await query.fill('SELECT depot.Van FROM my.bus WHERE range > 15');
  await query.press('Enter');
  await shows(names, /^van1\|van3$/);
  await role('button', 'range m').press('Enter');
  await shows(names, /^van3\|van1$/);
  await (await vanIn(system, 'van2')).setNextRange(25);
  await shows(names, /^van3\|van2\|van1$/);
  await role('button', 'range m ↑').press('Enter');
  await shows(names, /^van1\|van2\|van3$/);
  await role('grid', 'Result').press('End');
  await role('heading', 'van3').waitFor();
  await role('tab', 'Table').press('ArrowLeft');
  await shows(page.getByRole('row'), /sim \S+ running \d+ Hz [\d.]+ (µs|ms).* gatewayClient .* [\d.]+ k?B\/s/);
  expect(page.errors).toEqual([]);
});

test('the inspector edits each kind of value and calls methods, and events are logged', async (context) => {
  const { system, page, role, inspect } = await openExplorer(context, { build: vans({ stops: [1, 2] }) });
  const van = await vanIn(system, 'van1');
  await inspect('van1');
  await shows(role('group', 'range'), /^range 0 m How far it can go/);
  expect(await role('button', 'Edit ticks').count()).toBe(0);
  const set = async (name, edit, expected) => {
    await role('button', `Edit ${name}`).click();
    await edit();
    await role('button', 'Set').click();
    await role('form', `Set ${name}`).waitFor({ state: 'detached' });
    await expect.poll(() => van[name]).toEqual(expected);
  };
  await set(
    'range',
    async () => {
      await page.keyboard.type('500 km\n');
      await shows(page.getByRole('alert'), /100000/);
      await role('textbox', 'range').fill('3 km');
    },
    3000,
  );
  await shows(role('group', 'range'), /^range 3000 m/);
  await set('mode', () => role('combobox', 'mode').selectOption('driving'), 'driving');
  await set(
    'load',
    async () => {
      await role('combobox', 'load').selectOption('Crate');
      await role('textbox', 'load.value.height').fill('2');
    },
    { type: 'Crate', value: { height: 2 } },
  );
  await set(
    'delay',
    async () => {
      await role('checkbox', 'delay has a value').check();
      await role('textbox', 'delay').fill('1.5 s');
    },
    1_500_000_000n,
  );
  await set(
    'stops',
    async () => {
      await role('button', 'Remove stops[0]').click();
      await role('button', 'Add to stops').click();
      await role('textbox', 'stops[1]').fill('9');
    },
    Uint8Array.of(2, 9),
  );

  await role('tab', 'Events').click();
  await page.getByRole('button', { name: /^honk/ }).click();
  await role('button', 'Call').click();
  await shows(page.getByRole('alert'), 'no horn');
  await role('textbox', 'times').fill('2');
  await role('textbox', 'text').fill('beep');
  await page.keyboard.press('Enter');
  await shows(page.locator('output'), 'result height 2 m label beep');
  await van.honk(1, 'toot');
  const events = page.locator('.event');
  await shows(events, /^\S+ van1 honked text: toot(\|\S+ van1 honked text: beep){2}$/);
  await role('searchbox', 'Filter events').fill('van1 TOOT');
  await shows(events, /^[^|]*toot$/);
  expect(page.errors).toEqual([]);
});

test('a clock is stepped, advanced and run, and plots follow it, pause, zoom and are saved', async (context) => {
  const config = { kernel: { runMode: 'virtualTime', clockMaster: true }, build: vans({ place: { latitude: 47.5 } }) };
  const { page, role, inspect } = await openExplorer(context, config);
  const [time, legend, plot] = [page.locator('time'), role('list', 'Series'), page.getByRole('img', { name: /^Plot/ })];
  const shown = () => plot.getAttribute('aria-label');
  await inspect('van1');
  await page.getByTitle('Plot ticks').click();
  await page.getByTitle('Plot place.latitude').click();
  await role('button', 'Step').click();
  await shows(time, '00:00:00.033');
  await role('textbox', 'Advance by').fill('10');
  await role('button', 'Advance').click();
  await shows(legend, /van1\.ticks 501 van1\.place\.latitude 47\.5 °/);
  await expect.poll(shown).toMatch(/to 00:00:10.033$/);

  await role('button', 'Pause the plot').click();
  await role('button', 'Run').click();
  await shows(time, /00:00:1[1-9]/);
  await role('button', 'Pause').click();
  expect(await shown()).toMatch(/to 00:00:10.033$/);
  const [download] = await Promise.all([page.waitForEvent('download'), role('button', 'Save as CSV').click()]);
  const rows = readFileSync(await download.path(), 'utf8')
    .trim()
    .split('\r\n');
  expect([rows[0], rows.at(-1)]).toEqual([
    'time,"my.bus.van1.ticks","my.bus.van1.place.latitude (°)"',
    '1970-01-01T00:00:10.020Z,501,47.5',
  ]);
  const { x, y, width } = await page.locator('.u-over').boundingBox();
  await page.mouse.move(x + 0.75 * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 0.85 * width, y + 20, { steps: 3 });
  await page.mouse.up();
  await expect.poll(shown).toMatch(/from 00:00:02.* to 00:00:05/);
  await role('button', 'Resume the plot').click();
  await expect.poll(shown).toMatch(/to 00:00:1[1-9]/);
  await role('button', 'Remove van1.ticks').click();
  await shows(legend, /^van1\.place/);
  expect(page.errors).toEqual([]);
});

test('a replay is played, paused and sought', async (context) => {
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  const lamp = script.create(Lamp, 'my.bus', 'lamp', { serial: 7, level: 0, label: '' });
  for (let level = 1; level <= 1000; level++) script.at(BigInt(level) * 1_000_000_000n).change(lamp, { level });
  script.close();
  const { page, role, inspect } = await openExplorer(context, { load: [{ name: 'replayer', autoOpen: folder }] });
  await role('button', 'Play').click();
  await inspect('lamp');
  await role('button', 'Pause').click();
  await role('button', 'Play').waitFor();
  await page.getByTitle('Plot level').click();
  for (const position of ['600', '120']) {
    await role('slider', 'Seek').fill(position);
    await shows(role('group', 'level'), `level ${position}`);
  }
  await shows(page.locator('time'), '00:02:00.000');
  await expect
    .poll(() => page.getByRole('img', { name: /^Plot/ }).getAttribute('aria-label'))
    .toMatch(/to 00:02:00.000/);
  await role('combobox', 'Speed').selectOption('100');
  await role('button', 'Loop').click();
  await role('button', 'Play').click();
  await shows(role('group', 'level'), /level [2-9]\d\d/);
  await role('button', 'Stop').click();
  await page.getByText('lamp is not there').waitFor();
  expect(page.errors).toEqual([]);
});

test("a replay whose commits are of another clock is plotted at its archive's times", async (context) => {
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  const start = BigInt(Date.parse('2026-01-01T00:00:00Z')) * 1_000_000n;
  const lamp = script.at(start, 0n).create(Lamp, 'my.bus', 'lamp', { serial: 7, level: 0, label: '' });
  for (let tenth = 1n; tenth <= 3000n; tenth++)
    script.at(start + tenth * 100_000_000n, tenth * 100_000_000n).change(lamp, { level: Number(tenth) });
  script.close();
  const load = [{ name: 'replayer', autoOpen: folder, autoPlay: true }];
  const { page, role, inspect } = await openExplorer(context, { load });
  await inspect('lamp');
  await page.getByTitle('Plot level').click();
  const plotted = async () => {
    const [download] = await Promise.all([page.waitForEvent('download'), role('button', 'Save as CSV').click()]);
    return readFileSync(await download.path(), 'utf8').match(/^2026-01-01T00:0.*,\d+/gm)?.length ?? 0;
  };
  await expect.poll(plotted, { interval: 300 }).toBeGreaterThan(4);
});

test('the map has headings and trails, selects, and fits, also over the date line', async (context) => {
  const build = vans({ place: { longitude: 179.9 }, heading: 90 }, { place: { longitude: -179.9 } });
  const { system, page, role } = await openExplorer(context, { build });
  await role('tab', 'Map').click();
  const map = role('img', 'Map of 2 objects');
  const { width, height } = await map.boundingBox();
  await map.click({ position: { x: 60, y: height / 2 } });
  await role('heading', 'van1').waitFor();
  // An arrow is wide at its tail, so one that points east has more ink to the west of its place.
  const chosen = async () => (await inkOf(page, '--series-1')).map(([x]) => x + width / 2 - 60);
  await expect.poll(async () => (await chosen()).length).toBeGreaterThan(20);
  expect((await chosen()).reduce((sum, x) => sum + x)).toBeLessThan(-20);
  await map.press('+');
  await expect.poll(chosen).toEqual([]);
  await role('button', 'Fit').click();
  await expect.poll(async () => (await chosen()).length).toBeGreaterThan(20);
  await (await vanIn(system, 'van2')).setNextPlace({ longitude: -179.9, latitude: 0.05 });
  await expect.poll(async () => (await inkOf(page, '--series-0', true)).length).toBeGreaterThan(100);
  expect(page.errors).toEqual([]);
});

test('the map has the aircraft of a FOM', async (context) => {
  const config = { include: join(checkout, 'examples/07-patrol.yaml'), kernel: { runMode: 'realTime' } };
  const { page, role } = await openExplorer(context, config, { SEN_PATH: join(checkout, 'examples/packages') });
  await role('tab', 'Map').click();
  await page.getByRole('img', { name: /^Map of [2-9]/ }).waitFor();
  await expect.poll(async () => (await inkOf(page, '--series-0', true)).length).toBeGreaterThan(100);
});

test('markup in a name, a value or a comment shows as text everywhere', async (context) => {
  const config = { kernel: { appName: MARKUP }, build: vans({ name: MARKUP, note: MARKUP }) };
  const { system, page, role, inspect } = await openExplorer(context, config);
  const van = await vanIn(system, MARKUP);
  await inspect(MARKUP);
  await page.getByTitle('Plot ticks').click();
  await role('grid', 'Result').evaluate((grid) => (grid.scrollLeft = 10_000));
  for (const part of [page.locator('h1'), role('list', 'Series'), role('group', 'range'), role('group', 'note')])
    await shows(part, MARKUP);
  for (const part of [page.getByRole('rowheader'), page.getByRole('gridcell')]) await shows(part, MARKUP);
  await role('combobox', 'Query').fill(`SELECT * FROM my.bus WHERE "${MARKUP}" > ticks`);
  await page.getByRole('alert').waitFor();
  await role('tab', 'Events').click();
  await van.honk(1, MARKUP);
  await shows(page.locator('.event'), `${MARKUP} honked text: ${MARKUP}`);
  await role('tab', 'System').click();
  await shows(page.getByRole('cell'), MARKUP);
  expect(await page.evaluate(() => [window.hacked, document.images.length])).toEqual([undefined, 1]);
  expect(page.errors).toEqual([]);
});
