import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { messageOf, SenError } from '../types/errors.js';
import { errnoOf } from './errno.js';

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
};

/** Starts a server, and gives the IP address and the port that it got. */
export async function listen(server: Server, address: string, port: number): Promise<AddressInfo> {
  try {
    await once(server.listen(port, address), 'listening');
  } catch (cause) {
    const why = REASONS[errnoOf(cause) ?? ''] ?? messageOf(cause);
    throw new SenError('start-failed', `cannot listen on ${address}, port ${port}: ${why}`, { cause });
  }
  return server.address() as AddressInfo;
}
