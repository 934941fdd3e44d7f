import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../../components/nats/connection.js';
import { startServer } from './rig.js';

/** More than the system's buffers take at both ends of a socket. */
const FLOOD_MIB = 64;

function connectionTo(ports: number[], tls?: object) {
  const lines: string[] = [];
  const note = (line: string) => void lines.push(line);
  const servers = ports.map((port) => ({ name: `:${port}`, options: { servers: `127.0.0.1:${port}`, tls } }));
  const connection = new Connection(servers, 'test', { info: note, warn: note } as never);
  onTestFinished(() => connection.close());
  return { connection, lines };
}

test.skipIf(process.platform === 'win32')(
  'a full socket to a frozen server holds up no failover and no stop',
  async (context) => {
    const servers = await Promise.all([startServer(context), startServer(context)]);
    const { connection, lines } = connectionTo(servers.map(({ port }) => port));
    const freezeAndFlood = () => {
      const server = servers.find(({ port }) => lines.at(-1) === `connected to :${port}`)!;
      server.running.child.kill('SIGSTOP');
      for (let sent = 0; sent < FLOOD_MIB; sent++) connection.publish('flood', new Uint8Array(2 ** 20));
      return server;
    };
    await connection.start(() => {});
    const first = freezeAndFlood();
    await expect.poll(() => lines).toHaveLength(3);
    expect(lines[1]).toBe(`lost the connection to :${first.port}: it does not answer`);
    expect(freezeAndFlood()).not.toBe(first);
    await connection.close();
  },
);

test('an attempt that times out leaves no socket, before the greeting or in the TLS handshake', async () => {
  async function attempt(greeting: string, tls?: object) {
    const server = createServer((socket) =>
      socket
        .on('error', () => {})
        .resume()
        .write(greeting),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const accepted = once(server, 'connection') as Promise<[Socket]>;
    const { connection, lines } = connectionTo([(server.address() as AddressInfo).port], tls);
    await connection.start(() => {});
    await connection.close();
    expect(lines).toEqual([expect.stringContaining('timeout')]);
    const [socket] = await accepted;
    await expect.poll(() => socket.closed).toBe(true);
  }
  await Promise.all([attempt(''), attempt('INFO {"proto":1,"tls_required":true}\r\n', {})]);
});
