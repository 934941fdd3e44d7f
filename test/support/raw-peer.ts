import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { wrapSocket } from '../../runtime/node/node-socket.js';
import { handshake } from '../../runtime/protocol/handshake.js';
import { message, Message } from '../../runtime/protocol/messages.js';
import { ByteReader } from '../../runtime/types/byte-reader.js';
import { concatBytes } from '../../runtime/types/byte-writer.js';
import { SECRET } from './link-ends.js';

/** The messages that one WebSocket message holds. */
export function unbatched(bytes: Uint8Array): Uint8Array[] {
  if (bytes[0] !== Message.batch) return [bytes];
  const reader = new ByteReader(bytes.subarray(1));
  const messages = [];
  while (reader.remaining > 0) messages.push(Buffer.from(reader.block()));
  return messages;
}

/** A peer that passes the handshake with a test's kernel, and then sends only what the test says. */
export async function rawPeer(url: string, self = {}) {
  const socket = new WebSocket(url, { generateMask: (mask) => mask.fill(0) });
  onTestFinished(() => socket.terminate());
  const connection = wrapSocket(socket);
  await once(socket, 'open');
  /** The ids of the kernel's participants, by name. */
  const ids = {};
  const heard: Uint8Array[] = [];
  let ponged = () => {};
  let becomeClosed;
  const closed = new Promise<string>((resolve) => (becomeClosed = resolve));
  const LAST_PING = 2 ** 50;

  function hear(bytes) {
    heard.push(bytes);
    const reader = new ByteReader(bytes);
    const tag = reader.u8();
    if (tag === Message.pong && reader.varint() === LAST_PING) ponged();
    if (tag !== Message.participant) return;
    const id = reader.varint();
    ids[reader.string()] = id;
  }

  const router = {
    self: { id: randomUUID(), appName: 'raw', role: 'kernel', ...self },
    links: new Set(),
    attach: () => connection.listen({ message: (bytes) => unbatched(bytes).forEach(hear), closed: becomeClosed }),
  };
  await handshake(connection, { side: 'dialer', secret: SECRET, router });
  const send = (...parts: Uint8Array[]) => connection.send(concatBytes(parts));
  return {
    socket,
    ids,
    heard,
    closed,
    send,
    /** Sends bytes from its participant `from` to the kernel's of that name. */
    deliver: (from: number, to: string, ...parts) => send(message(Message.deliver, from, 1, ids[to]), ...parts),
    /** Resolves once the kernel has read all that was sent: with nothing, or with its reason for closing. */
    handled(): Promise<string | void> {
      send(message(Message.ping, LAST_PING));
      return Promise.race([closed, new Promise<void>((resolve) => (ponged = resolve))]);
    },
  };
}
