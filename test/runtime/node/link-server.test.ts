import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, type AddressInfo } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer, type ClientOptions } from 'ws';
import { openNodeSocket, SOCKET_OPTIONS, wrapSocket } from '../../../runtime/node/node-socket.js';
import { requestGuard } from '../../../runtime/node/request-guard.js';
import { MAX_MESSAGE_BYTES } from '../../../runtime/protocol/transport.js';
import { LinkEnd } from '../../support/link-ends.js';

async function opened(url: string, options?: ClientOptions) {
  const socket = new WebSocket(url, options);
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return socket.on('error', () => {});
}

async function idle(port: number) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket.resume();
}

test('messages of every size arrive whole and unchanged, and before the reason for closing', async () => {
  const server = new WebSocketServer({ ...SOCKET_OPTIONS, host: '127.0.0.1', port: 0 });
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const got: Uint8Array[] = [];
  const reason = new Promise((closed) => {
    server.on('connection', (socket) => wrapSocket(socket).listen({ message: (bytes) => got.push(bytes), closed }));
  });
  const url = `ws://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const connection = await openNodeSocket(url, new AbortController().signal);
  const bodies = [0, 1, 16_384, 16_385, MAX_MESSAGE_BYTES - 2].map((size) => randomBytes(size));
  const expected = bodies.map((body) => Buffer.concat([Buffer.of(1, 2), body]));
  for (const body of bodies) connection.send(Uint8Array.of(1, 2), body);
  connection.close(`\u001b${'é'.repeat(100)}`);

  expect(await reason).toMatch(/^[ -~]+é{61}$/);
  expect(got.map((bytes, index) => expected[index]!.equals(bytes))).toEqual(bodies.map(() => true));
  expect(bodies.every((body, index) => body.equals(expected[index]!.subarray(2)))).toBe(true);
});

test('a port in use is named', async () => {
  const { port } = await new LinkEnd().listen();
  await expect(new LinkEnd().listen({ port })).rejects.toThrow(`127.0.0.1, port ${port}: the port is in use`);
});

test('a foreign page or host name is refused, and an allowed page is not', async () => {
  const kernel = new LinkEnd();
  const { url } = await kernel.listen({ allowedOrigins: ['http://localhost:5173/'] });
  await expect(opened(url, { origin: 'https://foreign.example' })).rejects.toThrow('403');
  await expect(opened(url, { origin: 'https://foreign.example', protocolVersion: 8 })).rejects.toThrow('403');
  await expect(opened(url, { headers: { host: 'foreign.example' } })).rejects.toThrow('403');
  expect(kernel.refusals[0]!.message).toBe('the origin "https://foreign.example" is not in allowedOrigins');
  expect((await opened(url, { origin: 'http://localhost:5173' })).readyState).toBe(WebSocket.OPEN);
  expect((await fetch(url.replace('ws', 'http'))).status).toBe(426);
});

describe('the check of Host and Origin', () => {
  test.each([
    ['127.0.0.1', 'localhost:7000', undefined, true],
    ['127.0.0.1', '[::1]:7000', undefined, true],
    ['127.0.0.1', '127.0.0.1:7000', 'http://127.0.0.1:7000', true],
    ['127.0.0.1', 'app.example', 'https://app.example', true],
    ['127.0.0.1', '127.0.0.1:7000', 'http://127.0.0.1:7001', false],
    ['127.0.0.1', '127.0.0.1:7000', 'null', false],
    ['127.0.0.1', '127.0.0.1:7000', 'https://app.example.foreign.example', false],
    ['127.0.0.1', '127.0.0.1.foreign.example', undefined, false],
    ['127.0.0.1', undefined, undefined, false],
    ['0.0.0.0', 'sim1.example:7000', undefined, true],
    ['0.0.0.0', 'sim1.example:7000', 'https://app.example', true],
    ['0.0.0.0', 'foreign.example:7000', 'http://foreign.example:7000', false],
  ])('on %s, Host %s with Origin %s: %s', (address, host, origin, allowed) => {
    expect(requestGuard(address, ['HTTPS://App.example:443'])({ host, origin }) === undefined).toBe(allowed);
  });

  test.each(['localhost:5173', 'http://a.example/page', 'http://*.example', ''])('%j is no origin', (text) => {
    expect(() => requestGuard('127.0.0.1', [text])).toThrow('allowedOrigins: expected an origin');
  });
});

test('connections that never finish the handshake time out, and links do not', async () => {
  const kernel = new LinkEnd();
  const { url, port } = await kernel.listen({ handshakeTimeoutMs: 1500 });
  await new LinkEnd({ appName: 'good' }).dial({ url }).first;
  await Promise.all([once(await idle(port), 'close'), once(await opened(url), 'close')]);
  expect(kernel.refusals.map((error) => error.code)).toEqual(['timeout', 'timeout']);
  expect([kernel.peers, kernel.history.length]).toEqual([['good'], 1]);
});

test('unfinished handshakes are bounded, and lock nobody out', async () => {
  const { url, port } = await new LinkEnd().listen({ maxUnfinished: 3, handshakeTimeoutMs: 60_000 });
  const sockets = [];
  for (let count = 0; count < 5; count++) sockets.push(await idle(port));
  expect(await new LinkEnd().dial({ url }).first).toBeUndefined();
  await expect.poll(() => sockets.map((socket) => socket.closed)).toEqual([true, true, true, false, false]);
});

test('a large message before the handshake is cut off long before its end', async () => {
  const kernel = new LinkEnd();
  const socket = await opened((await kernel.listen()).url);
  socket.send(Buffer.alloc(100_000), { fin: false });
  await expect.poll(() => kernel.refusals[0]?.message).toBe('over 32768 bytes before the handshake');
  await expect.poll(() => socket.readyState).toBe(WebSocket.CLOSED);
});

test('text is refused with its cause', async () => {
  const socket = await opened((await new LinkEnd().listen()).url);
  socket.send('hello');
  expect(String((await once(socket, 'close'))[1])).toBe('protocol: expected a binary message, got text');
});

test('closing waits for no unfinished connection, and tells the links why', async () => {
  const [kernel, other] = [new LinkEnd(), new LinkEnd()];
  const { server, url, port } = await kernel.listen({ handshakeTimeoutMs: 600_000 });
  await Promise.all([idle(port), other.dial({ url, stillWanted: () => false }).first]);
  await expect.poll(() => kernel.peers).toEqual(['app']);
  await server.close('enough');
  expect(await other.history[0]!.closed).toBe('enough');
});
