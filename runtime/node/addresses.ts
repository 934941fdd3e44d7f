import { isIPv6 } from 'node:net';

/** The path at which a discovery hub answers. It lets a hub and a kernel say so when one is taken for the other. */
export const HUB_PATH = '/discovery-hub';

/** Whether an address, or the host of a URL, can be reached from this machine only. */
export function isLoopback(address: string): boolean {
  return /^(localhost|::1|\[::1\]|(::ffff:)?127(\.\d+){3})$/i.test(address);
}

/** Whether an address to listen on stands for all those of the machine. */
export function isWildcard(address: string): boolean {
  return address === '0.0.0.0' || address === '::';
}

/** An IPv4 address without the prefix that a socket for both families gives it. */
export function plainAddress(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '');
}

/** The URL of a WebSocket server. */
export function socketUrl(host: string, port: number, secure: boolean): string {
  return `${secure ? 'wss' : 'ws'}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** Where this machine reaches its own HTTP server that listens on `address`. */
export function ownHttpUrl(address: string, port: number, secure: boolean): string {
  return socketUrl(ownHost(address), port, secure).replace(/^ws/, 'http');
}

/** A host at which this machine reaches its own server on `address`. */
export function ownHost(address: string): string {
  return { '0.0.0.0': '127.0.0.1', '::': '::1' }[address] ?? address;
}
