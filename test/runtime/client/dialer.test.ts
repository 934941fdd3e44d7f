import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { kernelUrl } from '../../../runtime/client/connection.js';
import { backOffMs } from '../../../runtime/client/dialer.js';
import { connect as connectPage, type ClientStatus } from '../../../runtime/client/index.js';
import { connect } from '../../../runtime/node/client.js';
import { joinKernels } from '../../../runtime/node/join.js';
import { LinkEnd, SECRET } from '../../support/link-ends.js';

test('two kernels that dial each other at the same moment get one link, once', async () => {
  for (let round = 0; round < 10; round++) {
    const [a, b] = [new LinkEnd({ appName: 'a' }), new LinkEnd({ appName: 'b' })];
    const [atA, atB] = [await a.listen(), await b.listen()];
    await Promise.all([a.dial(atB).first, b.dial(atA).first]);
    await expect.poll(() => [a.peers, b.peers]).toEqual([['b'], ['a']]);
    expect([a.history.length, b.history.length]).toEqual([1, 1]);
    expect([a.failures, b.failures, a.refusals, b.refusals].flat()).toEqual([]);
  }
});

test('a kernel that finds itself among its peers stops dialling, with no complaint', async () => {
  const kernel = new LinkEnd();
  await kernel.dial(await kernel.listen()).ended;
  expect([kernel.history, kernel.failures, kernel.refusals].flat()).toEqual([]);
});

test('a dialer tells of a lasting failure once, and links when the peer is back', async () => {
  const { server, url, port } = await new LinkEnd().listen();
  await server.close('gone');
  const end = new LinkEnd();
  let attempts = 0;
  end.dial({ url, stillWanted: () => ++attempts > 0 });
  await expect.poll(() => attempts).toBeGreaterThan(2);
  expect(end.failures.map((error) => error.message)).toEqual([
    `cannot link to ${url}: nothing listens there (ECONNREFUSED)`,
  ]);
  await new LinkEnd({ appName: 'back' }).listen({ port });
  await expect.poll(() => end.peers).toEqual(['back']);
});

test('another kernel than the expected one is not linked', async () => {
  const kernel = new LinkEnd();
  const { url } = await kernel.listen();
  expect(await new LinkEnd().dial({ url, id: 'a dead kernel' }).first).toMatchObject({ code: 'not-found' });
  expect(kernel.history).toEqual([]);
});

test('the back-off doubles up to 3 s', () => {
  for (const [failures, most] of [[0, 50] as const, [3, 400] as const, [5000, 3000] as const]) {
    expect(backOffMs(failures)).toBeLessThanOrEqual(most);
    expect(backOffMs(failures)).toBeGreaterThanOrEqual(most / 2);
  }
});

test.each([
  ['127.0.0.1:7000', 'ws://127.0.0.1:7000'],
  [' WS://Sim1:7000/ ', 'ws://sim1:7000'],
  ['https://sim1/bus#x', 'wss://sim1/bus'],
  ['[::1]:7000', 'ws://[::1]:7000'],
])('%j is the URL %s', (text, url) => expect(kernelUrl(text)).toBe(url));

test.each(['', 'my.bus', 'tcp://sim1:7000', 'ws://sim1:70000', 'ws://me:hush@sim1'])('%j is refused', (text) => {
  expect(() => kernelUrl(text)).toThrow(/^(?!.*hush).*URL/);
});

function useBrowserSocket() {
  vi.stubGlobal('WebSocket', WebSocket);
  onTestFinished(() => void vi.unstubAllGlobals());
}

const entryPoints = [['Node', connect] as const, ['a browser', connectPage] as const];

test.each(entryPoints)('in %s, connect() rejects with the cause', async (_name, connect) => {
  useBrowserSocket();
  const { server, url } = await new LinkEnd().listen();
  await expect(connect(url, { token: 'wrong' })).rejects.toMatchObject({
    code: 'unauthorized',
    message: expect.stringContaining(`cannot link to ${url}: wrong secret`),
  });
  await server.close('gone');
  await expect(connect(url, { token: SECRET })).rejects.toMatchObject({ code: 'unreachable' });
});

test.each(entryPoints)('in %s, a client reconnects and onStatus tells', async (_name, connect) => {
  useBrowserSocket();
  const kernel = new LinkEnd({ appName: 'first' });
  const first = await kernel.listen();
  const client = await connect(first.url, { token: SECRET });
  onTestFinished(() => client.close());
  const statuses: ClientStatus[] = [];
  client.onStatus((status) => statuses.push(status));
  await expect.poll(() => kernel.peers).toEqual(['client']);
  await first.server.close('restarting');
  const second = new LinkEnd({ appName: 'second' });
  await second.listen({ port: first.port });
  await expect.poll(() => statuses.at(-1)).toEqual({ connected: true, kernels: ['second'] });
  expect(statuses.slice(0, 2)).toEqual([
    { connected: true, kernels: ['first'] },
    { connected: false, kernels: [], reason: 'restarting' },
  ]);
  await expect.poll(() => second.history[0]?.peer.role).toBe('gateway-client');
  await client.close();
  expect(await second.history[0]!.closed).toBe('the client closed');
  await expect(client.query('SELECT * FROM my.bus')).rejects.toMatchObject({ code: 'invalid-state' });
});

test('a client warns when a kernel comes back with another secret', async () => {
  const tool = new LinkEnd();
  const { server, url, port } = await new LinkEnd().listen();
  const { client } = await joinKernels({ url, token: SECRET, log: tool.log });
  onTestFinished(() => client.close());
  await server.close('restarting');
  await new LinkEnd().listen({ port, secret: 'another' });
  await expect.poll(() => tool.warnings).toEqual([expect.stringContaining('wrong secret')]);
});

test('a page must give a URL and a token', async () => {
  await expect(connectPage()).rejects.toThrow("needs a kernel's URL");
  await expect(connectPage('ws://127.0.0.1:1')).rejects.toThrow('needs { token }');
});
