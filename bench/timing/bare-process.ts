// What Node.js and `ws` do with no sen-ts: either end of a ping-pong, or an interval timer.
import type { AddressInfo } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';
import { ownSettings, report } from '../report.js';
import { expectValue, Laps } from './laps.js';
import { Lateness } from './lateness.js';

const { port, freqHz } = ownSettings<{ readonly port?: number; readonly freqHz?: number }>();

function bytesOf(number: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(number);
  return bytes;
}

if (freqHz !== undefined) {
  const lateness = new Lateness(freqHz);
  let dueMs = performance.now();
  setInterval(() => lateness.cycle((dueMs += 1000 / freqHz)), 1000 / freqHz);
} else if (port === undefined) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('listening', () => report({ port: (server.address() as AddressInfo).port }));
  server.on('connection', (socket) => {
    socket.on('message', (data: Buffer) => socket.send(bytesOf(data.readUInt32LE() + 1)));
  });
} else {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`);
  const laps = new Laps();
  let number = 0;
  socket.on('open', () => socket.send(bytesOf(number)));
  socket.on('message', (data: Buffer) => {
    expectValue(data.readUInt32LE(), ++number);
    if (laps.next()) socket.send(bytesOf(number));
  });
}
