import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { parseUrl } from '../client/connection.js';
import { SenError } from '../types/errors.js';
import { printable } from '../types/printable.js';
import { isLoopback } from './addresses.js';

/** Gives the reason to refuse a request, or `undefined` to let it in. */
export type RequestGuard = (headers: IncomingHttpHeaders) => string | undefined;

/** Makes the check of `Host` and `Origin` that keeps foreign web pages away from a server on `address`. */
export function requestGuard(address: string, allowedOrigins: readonly string[], secure = false): RequestGuard {
  const origins = new Set(allowedOrigins.map(checkedOrigin));
  const allowedHosts = [...origins].map((origin) => parseUrl(origin)?.hostname);
  const names = new Set(['localhost', address.toLowerCase(), hostname().toLowerCase(), ...allowedHosts]);

  return (headers) => {
    const host = parseUrl(`${secure ? 'https' : 'http'}://${headers.host ?? ''}`);
    if (!host) return 'the request has no valid Host';
    // Any other name may be one that a foreign site has pointed at this machine.
    const ownHost = names.has(host.hostname) || isIP(host.hostname.replace(/^\[|\]$/g, '')) !== 0;
    if (!ownHost && isLoopback(address)) return `the host name ${quote(host.hostname)} is not this machine's`;

    // Version 8 of the WebSocket protocol, which `ws` accepts, has its own header.
    const origin = headers.origin ?? headers['sec-websocket-origin']?.toString();
    if (origin === undefined || origins.has('*') || origins.has(origin.toLowerCase())) return undefined;
    if (ownHost && origin === host.origin) return undefined;
    return `the origin ${quote(origin)} is not in allowedOrigins`;
  };
}

function checkedOrigin(text: string): string {
  if (text === '*' || text === 'null') return text;
  const url = parseUrl(text);
  if (url?.host && !url.host.includes('*') && url.pathname.length <= 1) return `${url.protocol}//${url.host}`;
  const expected = 'expected an origin such as http://localhost:5173';
  throw new SenError('invalid-value', `allowedOrigins: ${expected}, got ${quote(text)}`);
}

function quote(text: string): string {
  return `"${printable(text.slice(0, 200))}"`;
}
