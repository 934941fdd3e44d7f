import { once } from 'node:events';
import { createConnection, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { connect } from '@nats-io/transport-node';
import { startKernel } from 'sen-ts/host';
import { onTestFinished, vi } from 'vitest';
import { tempFolder } from '../../support/folders.js';
import { requireProgram } from '../../support/requirements.js';
import { Running } from '../../support/sen.js';

export const TOKEN = 'the secret of this test';
export const NOTES = {
  'notes/stl/notes.stl': 'package notes; class Note { var text : string [writable]; }',
};

/** A real server on loopback, with these lines in its configuration. */
export async function startServer(context, settings = '', port = -1) {
  const folder = tempFolder({ 'nats.conf': `listen: "127.0.0.1:${port}"\n${settings}\n` });
  const running = new Running(requireProgram(context, 'nats-server'), ['-c', join(folder, 'nats.conf')]);
  const portFor = async (what) => {
    const pattern = new RegExp(`Listening for ${what} connections on 127.0.0.1:(\\d+)\\s`);
    await running.waitFor(pattern);
    return Number(pattern.exec(running.stderr)![1]);
  };
  const clientPort = await portFor('client');
  return { running, portFor, port: clientPort, url: `nats://127.0.0.1:${clientPort}` };
}

export async function startCluster(context, size: number) {
  const servers: Awaited<ReturnType<typeof startServer>>[] = [];
  const routes: string[] = [];
  while (servers.length < size) {
    const server = await startServer(context, `cluster { name: test, listen: "127.0.0.1:-1", routes: [${routes}] }`);
    routes.push(`"nats://127.0.0.1:${await server.portFor('route')}"`);
    servers.push(server);
  }
  return servers;
}

/** Starts kernels in this process, each with a note of its name on a bus, and keeps their log. */
export function notesRig(files = {}) {
  const configDir = tempFolder({ ...NOTES, ...files });
  const log: string[] = [];
  const stderr = vi.spyOn(process.stderr, 'write').mockImplementation((line) => log.push(String(line)) > 0);
  onTestFinished(() => stderr.mockRestore());
  async function start(name: string, nats, { bus = 'my.bus', kernel = {} } = {}) {
    const objects = [{ name, class: 'notes.Note', bus }];
    const config = {
      kernel: { appName: name, ...kernel },
      load: [{ name: 'nats', token: TOKEN, ...nats }],
      build: [{ name: 'sim', freqHz: 30, imports: ['notes'], objects }],
    };
    const handle = await startKernel(config, { configDir });
    onTestFinished(async () => void (await handle.stop()));
    const notes = await handle.query(`SELECT * FROM ${bus}`);
    return {
      handle,
      notes,
      write: (text: string) => notes.get(name)!.setNextText(text),
      read: (other: string) => notes.get(other)?.text,
    };
  }
  return { configDir, start, logged: (text: string) => log.filter((line) => line.includes(text)) };
}

/** All that is published on a server, as a client of it sees it. */
export async function watch(url: string) {
  const client = await connect({ servers: url, reconnect: false });
  onTestFinished(() => client.close());
  const seen: { subject: string; data: Buffer }[] = [];
  client.subscribe('>', { callback: (_, { subject, data }) => void seen.push({ subject, data: Buffer.from(data) }) });
  await client.flush();
  return { client, seen };
}

/** Stands between one kernel and its server. It keeps the messages that the server sends, and can lose some. */
export async function startTap(port: number) {
  const tap = { url: '', received: [] as Buffer[], loses: (_message: Buffer) => false };
  const proxy = createServer((kernel) => {
    const server = createConnection(port, '127.0.0.1');
    kernel.pipe(server);
    for (const socket of [kernel, server]) {
      socket.setNoDelay().on('error', () => {});
      socket.on('close', () => (kernel.destroy(), server.destroy()));
    }
    let pending = Buffer.alloc(0);
    server.on('data', (data) => {
      pending = Buffer.concat([pending, data]);
      for (let lineEnd; (lineEnd = pending.indexOf('\r\n')) >= 0;) {
        const size = /^MSG .* (\d+)$/.exec(pending.toString('latin1', 0, lineEnd))?.[1];
        const end = lineEnd + 2 + (size ? Number(size) + 2 : 0);
        if (pending.length < end) return;
        const message = pending.subarray(0, end);
        pending = pending.subarray(end);
        if (size) tap.received.push(message);
        if (!size || !tap.loses(message)) kernel.write(message);
      }
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  tap.url = `nats://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  return tap;
}
