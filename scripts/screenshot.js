// Takes the README's picture of the explorer from a running example. It needs Chromium on PATH, or at CHROMIUM.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';
import { root } from './files.js';

const [path = join(root, 'docs/explorer.png'), seconds = '30'] = process.argv.slice(2);
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
const kernel = spawn(process.execPath, [join(root, 'bin/sen.js'), 'run', join(root, 'examples/13-explorer.yaml')], {
  env: { ...process.env, REST_PORT: '0' },
});
try {
  let link;
  for await (const line of createInterface(kernel.stderr)) if ((link = /http\S+#ticket=\S+/.exec(line)?.[0])) break;
  const page = await browser.newPage({ viewport: { width: 1360, height: 800 }, deviceScaleFactor: 1.5 });
  await page.goto(link);
  for (const [name, ...paths] of [
    ['bravo', 'heading'],
    ['alpha', 'altitude', 'position.north'],
  ]) {
    await page.getByRole('treeitem', { name }).click();
    await page.getByRole('heading', { name }).waitFor();
    for (const number of paths) await page.getByTitle(`Plot ${number}`).click();
  }
  await page.getByRole('button', { name: 'climb' }).click();
  await page.getByRole('tab', { name: 'Map' }).click();
  // The trails and the plot need this long to fill.
  await page.waitForTimeout(1000 * Number(seconds));
  await page.screenshot({ path });
} finally {
  kernel.kill();
  await browser.close();
}
