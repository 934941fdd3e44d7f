// The publishing or the joining process of msgpackr.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { Packr, Unpackr } from 'msgpackr';
import { WebSocket, WebSocketServer } from 'ws';
import { ownSettings, report } from '../report.js';
import { checkMover, positionOf, velocityOf } from '../stream/models/movers.js';
import { COUNT, cpuMs, liveBytes } from './settings.js';

function moverOf(id: number) {
  return { id, name: `o${id}`, position: positionOf(id, 1), velocity: velocityOf(id, 1), tick: 1 };
}

async function publish(): Promise<void> {
  const movers = Array.from({ length: COUNT }, (_, id) => moverOf(id));
  const packr = new Packr({ useRecords: true });
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (socket) => socket.once('message', () => socket.send(packr.pack(movers))));
  await once(server, 'listening');
  report({ port: (server.address() as AddressInfo).port });
  await once(process, 'message');
  liveBytes();
  const cpuBefore = cpuMs();
  report({ armed: true });
  await once(process, 'message');
  report({ usage: { cpuMs: cpuMs() - cpuBefore } });
}

async function join(port: number): Promise<void> {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  await once(socket, 'open');
  liveBytes();
  report({ ready: true });
  await once(process, 'message');
  const [start, cpuBefore] = [performance.now(), cpuMs()];
  socket.send('all');
  const [frame] = (await once(socket, 'message')) as [Buffer];
  const movers = new Unpackr({ useRecords: true }).unpack(frame) as ReturnType<typeof moverOf>[];
  for (const [index, mover] of movers.entries()) {
    checkMover(index, 1, mover.position, mover.tick);
  }
  if (movers.length !== COUNT) throw new Error(`${movers.length} objects arrived`);
  report({ milliseconds: performance.now() - start, usage: { cpuMs: cpuMs() - cpuBefore } });
}

const { port } = ownSettings<{ readonly port?: number }>();
await (port === undefined ? publish() : join(port));
