import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { onTestFinished, type TestContext } from 'vitest';
import { requireProgram } from './requirements.js';

/** A page with all that it has thrown, or logged as an error. */
export type TestPage = Page & { readonly errors: string[] };

/** Starts a headless Chromium that reaches only loopback, and ends with the test. */
export async function startBrowser(context: Pick<TestContext, 'skip'>) {
  const browser = await chromium.launch({
    executablePath: requireProgram(context, 'chromium'),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  });
  onTestFinished(() => browser.close());
  return {
    /** Opens a URL in a page with storage of its own. `prepare` runs before it loads. */
    async open(url: string, prepare?: (page: Page) => Promise<unknown>): Promise<TestPage> {
      const page = await browser.newPage();
      const errors: string[] = [];
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (line) => line.type() === 'error' && errors.push(line.text()));
      await prepare?.(page);
      await page.goto(url);
      return Object.assign(page, { errors });
    },
  };
}

const MEDIA_TYPES = { '.html': 'text/html; charset=utf-8', '.js': 'text/javascript' };

/** Serves a folder on loopback until the test ends, and gives the origin. `headers` is read for each request. */
export async function serveFolder(folder: string, headers: Record<string, string> = {}): Promise<string> {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url!, 'http://localhost');
    const body = await readFile(join(folder, pathname)).catch(() => undefined);
    const status = body ? 200 : pathname === '/favicon.ico' ? 204 : 404;
    response.writeHead(status, { 'Content-Type': MEDIA_TYPES[extname(pathname)] ?? 'text/plain', ...headers });
    response.end(body);
  });
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
