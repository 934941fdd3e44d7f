import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';

/** What the page and its server agree on. The paths are relative, so that a proxy can put a prefix before them. */
export const Route = {
  /** POST, with a ticket as the bearer token. It answers with the key. */
  signIn: 'sign-in',
  /** GET, with `passOf(key)` as the bearer token. It answers with a `KernelList`. */
  kernels: 'kernels',
  /** A WebSocket, with a kernel's id after it. Its handshake proves the key. */
  link: 'link/',
} as const;

/** The kernels that a page is to link to. */
export interface KernelList {
  /** Whether there is one kernel, through which the page sees the others. */
  readonly gateway: boolean;
  readonly ids: readonly string[];
}

/** A secret for one purpose, which does not give away the one that it comes from. */
export function derive(secret: string, purpose: string): string {
  return bytesToHex(hmac(sha256, utf8ToBytes(secret), utf8ToBytes(purpose)));
}

/** A page keeps asking its port after the server has gone, and whoever listens there next must not learn the key. */
export function passOf(key: string): string {
  return derive(key, 'list of kernels');
}
