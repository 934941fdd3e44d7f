import type { AddressInfo } from 'node:net';
import { Packr } from 'msgpackr';
import { WebSocketServer } from 'ws';
import { cpuMeter, ownSettings, positionOf, velocityOf } from './motion.js';

const settings = ownSettings();
const measure = cpuMeter(settings);
const packr = new Packr({ useRecords: true });
const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () => {
  process.send?.({ port: (server.address() as AddressInfo).port });
});

let tick = 0;
function publish(): void {
  tick++;
  const updates = [];
  for (let id = 0; id < settings.count; id++) {
    updates.push({ id, position: positionOf(id, tick), velocity: velocityOf(id, tick), tick });
  }
  const frame = packr.pack(updates);
  for (const socket of server.clients) socket.send(frame);
  measure(tick);
}

process.once('message', () => setInterval(publish, 1000 / settings.freqHz));
