import { expect } from 'vitest';
import { startBrowser } from '../../support/browser.js';
import { DEPOT } from '../../support/depot.js';
import { systemIn } from '../../support/system.js';

/** The first link that a process prints. */
export async function linkOf(running): Promise<string> {
  await running.waitFor(/#ticket=\S+\n/);
  return /http\S+/.exec(`${running.stdout}${running.stderr}`)[0];
}

/** Waits until an element has a text. */
export function shows(locator, text: string | RegExp) {
  return expect.poll(async () => (await locator.allInnerTexts()).join('|').replace(/\s+/g, ' ')).toMatch(text);
}

/** Starts a kernel with the explorer, and opens its link. */
export async function openExplorer(context, config, env = {}) {
  const system = systemIn(DEPOT);
  const kernel = system.start({ ...config, load: [{ name: 'explorer', port: 0 }, ...(config.load ?? [])] }, [], env);
  const [browser, link] = await Promise.all([startBrowser(context), linkOf(kernel)]);
  const page = await browser.open(link, (page) => page.setViewportSize({ width: 1400, height: 900 }));
  await shows(page.getByRole('status'), 'Live');
  const role = (kind, name, within = page) => within.getByRole(kind, { name, exact: true });
  const inspect = async (name: string) => {
    await role('treeitem', name).click();
    await role('heading', name, role('region', 'Inspector')).waitFor();
  };
  return { system, kernel, browser, link, page, role, inspect };
}

/** Where on the map a colour of the theme is drawn, in pixels from its middle: fully, or faintly as a trail is. */
export function inkOf(page, variable: string, faint = false): Promise<[number, number][]> {
  return page.locator('.map canvas').evaluate(
    (canvas, [variable, faint]) => {
      const wanted = getComputedStyle(canvas)
        .getPropertyValue(variable)
        .match(/\w\w/g)
        .map((hex) => parseInt(hex, 16));
      const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const found = [];
      for (let at = 0; at < data.length; at += 4) {
        const isInk = faint ? data[at + 3] > 60 && data[at + 3] < 110 : data[at + 3] === 255;
        if (!isInk || wanted.some((part, channel) => Math.abs(part - data[at + channel]) > 4)) continue;
        found.push([((at / 4) % width) - width / 2, Math.floor(at / 4 / width) - height / 2]);
      }
      return found;
    },
    [variable, faint],
  );
}
