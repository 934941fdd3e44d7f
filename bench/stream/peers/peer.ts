import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';
import type { Meter, Settings } from '../settings.js';

/** Another way to carry a stream. */
export interface Peer {
  /** Gives its port, and what publishes a tick. */
  publisher(settings: Settings): Promise<{ readonly port: number; publish(tick: number): void }>;
  /** Resolves when connected. It checks what arrives, and then calls `onTick`. */
  reader(settings: Settings, onTick: Meter): Promise<void>;
}

/** Sends what `encode` makes of each tick to all that connect. */
export async function overWs(
  encode: (tick: number) => Uint8Array,
  greeting?: () => Uint8Array,
): ReturnType<Peer['publisher']> {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  if (greeting) server.on('connection', (socket) => socket.send(greeting()));
  await once(server, 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    publish(tick) {
      const frame = encode(tick);
      for (const socket of server.clients) socket.send(frame);
    },
  };
}

/** Connects to `overWs`. */
export async function fromWs({ port }: Settings, onFrame: (frame: Buffer) => void): Promise<void> {
  await once(new WebSocket(`ws://127.0.0.1:${port}`).on('message', onFrame), 'open');
}
