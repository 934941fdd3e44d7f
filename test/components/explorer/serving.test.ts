import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { connect } from '../../../runtime/node/client.js';
import { startBrowser } from '../../support/browser.js';
import { DEPOT, vans } from '../../support/depot.js';
import { startSen } from '../../support/sen.js';
import { systemIn } from '../../support/system.js';
import { linkOf, openExplorer, shows } from './open-explorer.js';

test('the layout outlasts a reload, a narrow window has every pane, and a lost kernel comes back', async (context) => {
  const { system, kernel, link, page, role, inspect } = await openExplorer(context, { build: vans({}) });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(background).toBe('rgb(18, 21, 28)');
  await role('button', 'Use the light theme').click();
  await inspect('van1');
  await page.getByTitle('Plot ticks').click();
  await role('tab', 'System').click();
  await role('separator', 'Width of the tree').press('ArrowRight');
  await page.reload();
  await shows(role('list', 'Series'), /van1\.ticks \d/);
  await role('heading', 'van1').waitFor();
  await role('table', 'Components').waitFor();
  expect([await background(), (await role('region', 'Objects').boundingBox()).width]).toEqual([
    'rgb(255, 255, 255)',
    270,
  ]);

  await page.setViewportSize({ width: 380, height: 700 });
  for (const pane of ['Objects', 'Table', 'Map', 'System', 'Plots', 'Events', 'Inspector']) {
    await role('tab', pane).click();
    expect((await role('region', pane).boundingBox()).width).toBe(380);
  }
  expect(page.errors).toEqual([]);

  await kernel.stop('SIGKILL');
  await shows(page.getByRole('alert'), 'The connection is lost');
  system.start({ load: [{ name: 'explorer', port: Number(new URL(link).port) }], build: vans({ range: 77 }) });
  await shows(role('group', 'range'), /^range 77 m/);
  await shows(page.getByRole('status'), 'Live');
});

test('a link works once, and strangers get nothing', async (context) => {
  const { kernel, browser, link } = await openExplorer(context, { build: vans({}) });
  const second = await browser.open(link);
  await second.getByText('Sign in with the link in your terminal').waitFor();
  await kernel.waitFor(/another tab: \S+\n/);
  await second.goto(/another tab: (\S+)/.exec(kernel.stderr)[1]);
  await second.getByRole('treeitem', { name: 'van1' }).waitFor();

  const { origin, host } = new URL(link);
  const statusOf = async (path: string, headers = {}) =>
    (await once(request(origin, { path, headers }).end(), 'response'))[0].resume().statusCode;
  expect([await statusOf('/'), await statusOf('/kernels'), await statusOf('/../package.json')]).toEqual([
    200, 401, 404,
  ]);
  for (const headers of [{ Origin: 'http://example.org' }, { Host: 'example.org' }]) {
    expect(await statusOf('/', headers)).toBe(403);
    const [error] = await once(new WebSocket(`ws://${host}/link/any`, { headers }), 'error');
    expect(error.message).toContain('403');
  }
  const [first] = await Promise.all([second.waitForEvent('websocket'), second.reload()]);
  await expect(connect(first.url(), { token: 'a guess' })).rejects.toMatchObject({ code: 'unauthorized' });
});

test('sen explorer waits for kernels, and shows the local of each under its name', async (context) => {
  const system = systemIn(DEPOT);
  const explorer = startSen(['explorer', '--port', '0'], { env: { SEN_TOKEN: 'the secret of this test' } });
  const page = await (await startBrowser(context)).open(await linkOf(explorer));
  await shows(page.getByRole('alert'), 'No kernel is in reach');
  const north = system.start({ kernel: { appName: 'north' }, build: vans({}) });
  system.start({ kernel: { appName: 'south' }, build: vans({ name: 'other' }) });
  const items = page.locator('[role=treeitem] .name');
  await shows(items, /^my\|bus\|other\|van1\|north\|kernel\|.*south\|kernel/);
  await north.stop();
  await shows(items, /^my\|bus\|other\|south/);
  expect((await explorer.stop()).code).toBe(0);
  await shows(page.getByRole('status'), 'Connection lost');
});
