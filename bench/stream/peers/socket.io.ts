import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import type { Peer } from './peer.js';
import { receiverOf, updatesOf } from './plain-objects.js';

export default {
  async publisher(settings) {
    const http = createServer().listen(0, '127.0.0.1');
    const server = new Server(http, { transports: ['websocket'] });
    await once(http, 'listening');
    const { port } = http.address() as AddressInfo;
    return { port, publish: (tick) => void server.emit('updates', updatesOf(settings, tick)) };
  },
  reader(settings, onTick) {
    const socket = io(`ws://127.0.0.1:${settings.port}`, { transports: ['websocket'] });
    return new Promise((resolve) => socket.on('updates', receiverOf(settings, onTick)).on('connect', resolve));
  },
} satisfies Peer;
