import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium, type Page } from 'playwright-core';
import { withProcesses } from '../processes.js';
import type { Contender, Workload } from '../workload.js';

const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const COUNT = 10_000;
const SCROLL_MS = 8000;
const CLICKS = 30;

/** Shows 10,000 objects that change at 20 Hz, with one of them inspected and plotted. */
function withPage<T>(measure: (page: Page) => Promise<T>): Promise<T> {
  return withProcesses(async (processes) => {
    const load = [
      { name: 'explorer', port: 0 },
      { name: 'swarm', freqHz: 20, count: COUNT },
    ];
    let link: string | undefined;
    const lines = createInterface(processes.kernel({ load }, { silent: true }).process.stderr as Readable);
    for await (const line of lines) if ((link = /http\S+/.exec(line)?.[0])) break;
    const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu'] });
    try {
      const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
      await page.goto(link ?? '');
      await page.getByText('10,001 objects').waitFor();
      await page.getByRole('rowheader', { name: 'o1', exact: true }).click();
      await page.getByTitle('Plot position.x').click();
      await sleep(2000);
      return await measure(page);
    } finally {
      await browser.close();
    }
  });
}

// The scripts are text, as this project is compiled without the types of the DOM.
const SCROLL = `(async () => {
  const grid = document.querySelector('[role=grid]');
  const frames = [];
  for (let last = performance.now(), end = last + ${SCROLL_MS}; last < end; ) {
    grid.scrollTop += 80;
    await new Promise(requestAnimationFrame);
    frames.push(-last + (last = performance.now()));
  }
  if (!grid.innerText.includes('o' + Math.round(grid.scrollTop / 26 + 5))) throw new Error('the rows did not follow');
  return frames;
})()`;

const INSPECT = `(async () => {
  const times = [];
  for (let click = 0; click < ${CLICKS}; click++) {
    await new Promise((resolve) => setTimeout(resolve, 130));
    const cell = document.querySelectorAll('[role=rowheader]')[2 + (click % 10)];
    const start = performance.now();
    cell.click();
    do await new Promise(requestAnimationFrame);
    while (document.querySelector('h2').textContent !== cell.textContent);
    await new Promise((resolve) => setTimeout(resolve));
    times.push(performance.now() - start);
  }
  return times;
})()`;

function timesOf(script: string, sortBy?: string): Contender {
  return () =>
    withPage(async (page) => {
      if (sortBy) await page.getByRole('button', { name: sortBy, exact: true }).click();
      const times = (await page.evaluate<number[]>(script)).sort((a, b) => a - b);
      const at = (share: number): number => times[Math.floor(share * (times.length - 1))] ?? NaN;
      return { main: at(0.5), p99: at(0.99), 'at worst': at(1) };
    });
}

/** How smooth the explorer is on a large system. */
export const explorer: Workload = {
  name: 'explorer',
  unit: 'milliseconds in Chromium with no GPU, median, while 10,000 objects change at 20 Hz',
  missing: CHROMIUM ? undefined : 'chromium',
  contenders: {
    'a frame while scrolling': timesOf(SCROLL),
    'the same, sorted by a live value': timesOf(SCROLL, 'position x'),
    'from a click to the inspector': timesOf(INSPECT),
  },
  targets: [
    { figure: ['a frame while scrolling', 'p99'], atMost: 50 },
    { figure: ['from a click to the inspector', 'at worst'], atMost: 100 },
  ],
};

/** Prints the page's memory over five minutes, and tells if it is flat after the first. */
export function explorerMemory(): Promise<boolean> {
  return withPage(async (page) => {
    const session = await page.context().newCDPSession(page);
    const sizes: number[] = [];
    for (let seconds = 0; seconds <= 300; seconds += 30) {
      if (seconds > 0) await sleep(30_000);
      await session.send('HeapProfiler.collectGarbage');
      const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
      sizes.push((usedSize + backingStorageSize) / 2 ** 20);
      console.log(`${String(seconds).padStart(4)} s  ${sizes.at(-1)?.toFixed(1)} MiB`);
    }
    const isFlat = Math.min(...sizes.slice(-3)) <= 1.05 * Math.min(...sizes.slice(2, 5));
    console.log(isFlat ? 'The memory is flat.' : 'The memory has grown by more than 5 %.');
    return isFlat;
  });
}
