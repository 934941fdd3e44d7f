import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { serveFolder, startBrowser } from '../support/browser.js';
import { COUNTER_CONFIG, COUNTER_PACKAGE } from '../support/counter-package.js';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder } from '../support/folders.js';
import { startSen } from '../support/sen.js';
import { urlOf } from '../support/system.js';

const TOKEN = 'a-long-random-token';
const examples = filesOf('browser.md');
const pageOf = (script) => `<!doctype html><body><script type="module" src="${script}"></script></body>`;

test("the manual's pages list, watch and call, also without unsafe-eval, but not from a foreign origin", async (context) => {
  const browser = await startBrowser(context);
  const cwd = tempFolder({
    ...COUNTER_PACKAGE,
    ...examples,
    'gateway.yaml': `kernel: { linkTimeout: 2 s }\n${examples['gateway.yaml']}${COUNTER_CONFIG}`,
    'plain.html': pageOf('plain.js'),
    'typed.html': pageOf('typed.js'),
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(checkout, join(cwd, 'node_modules/sen-ts'), 'junction');
  symlinkSync(join(checkout, 'dist/browser'), join(cwd, 'sen'), 'junction');
  const headers = {};
  const [origin, foreignOrigin] = [await serveFolder(cwd, headers), await serveFolder(cwd)];
  const start = (PORT) =>
    startSen(['run', 'gateway.yaml'], { cwd, env: { PORT, TEAM_TOKEN: TOKEN, PAGE_ORIGIN: origin } });
  const kernel = start('0');
  const url = await urlOf(kernel);
  const address = (name, token = TOKEN, from = origin) => `${from}/${name}.html#url=${url}&token=${token}`;
  const valueOn = async (page) => Number(/^c1: (\d+)$/.exec(await page.textContent('button'))![1]);

  async function expectLive(page) {
    const first = await valueOn(page);
    await expect.poll(() => valueOn(page)).toBeGreaterThan(first);
    await page.click('button');
    await expect.poll(() => valueOn(page)).toBeGreaterThan(first + 1000);
  }

  // Its timers never fire, as in a hidden tab at worst.
  const plain = await browser.open(address('plain'), (page) => page.addInitScript('window.setInterval = () => 0'));
  await expectLive(plain);
  const button = await plain.$('button');
  const since = await valueOn(plain);

  const foreign = await browser.open(address('plain', TOKEN, foreignOrigin));
  await expect.poll(() => foreign.errors.join()).toContain("its allowedOrigins lacks this page's origin");
  await kernel.waitFor(`the origin "${foreignOrigin}" is not in allowedOrigins`);
  const guessing = await browser.open(address('plain', 'wrong'));
  await expect.poll(() => guessing.errors.join()).toContain('wrong secret');
  for (const page of [foreign, guessing]) expect(await page.locator('button').count()).toBe(0);

  // 30 cycles are longer than linkTimeout. A new link would have brought a new button.
  await expect.poll(() => valueOn(plain)).toBeGreaterThan(since + 60);
  expect([await button.isVisible(), plain.errors]).toEqual([true, []]);

  headers['Content-Security-Policy'] = `default-src 'none'; script-src 'self'; img-src 'self'; connect-src ${url}`;
  const noteViolations = `window.blocked = new Set();
    addEventListener('securitypolicyviolation', (event) => blocked.add(event.blockedURI));`;
  const strict = await browser.open(address('plain'), (page) => page.addInitScript(noteViolations));
  await expectLive(strict);
  expect([await strict.evaluate('[...blocked]'), strict.errors]).toEqual([['eval'], []]);

  const options = { bundle: true, platform: 'browser', format: 'esm', tsconfigRaw: {} };
  await build({ ...options, absWorkingDir: cwd, entryPoints: ['typed.ts'], outfile: 'typed.js' });
  const typed = await browser.open(address('typed'));
  await expect.poll(() => typed.textContent('body')).toMatch(/^c1 reached \d{4}$/);
  const reached = Number((await typed.textContent('body')).slice(-4));
  await expect.poll(() => valueOn(strict)).toBe(reached);
  expect(typed.errors).toEqual([]);

  await kernel.stop('SIGKILL');
  await expect
    .poll(async () => [await strict.title(), await strict.locator('button').count()])
    .toEqual(['reconnecting', 0]);
  start(new URL(url).port);
  await expectLive(strict);
});
