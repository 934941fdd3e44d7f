import { HANDSHAKE_TIMEOUT_MS } from '../protocol/handshake.js';
import { concatBytes } from '../types/byte-writer.js';
import { SenError } from '../types/errors.js';
import { Connection } from './connection.js';

/** Opens a connection with the browser's own WebSocket. */
export function openBrowserSocket(url: string, signal: AbortSignal): Promise<Connection> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url);
    socket.binaryType = 'arraybuffer';
    const connection = new Connection({
      send: (head, body) => socket.send((body ? concatBytes([head, body]) : head) as Uint8Array<ArrayBuffer>),
      close: (code, reason) => socket.close(code, reason),
      unsentBytes: () => socket.bufferedAmount,
    });
    const giveUp = (): void => socket.close();
    const timer = setTimeout(giveUp, HANDSHAKE_TIMEOUT_MS);
    signal.addEventListener('abort', giveUp);

    function stopWaiting(): void {
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
    }

    function fail(): void {
      stopWaiting();
      // A browser does not tell a page why a WebSocket failed.
      reject(new SenError('unreachable', "no kernel answers there, or its allowedOrigins lacks this page's origin"));
    }

    socket.addEventListener('open', () => {
      stopWaiting();
      resolve(connection);
    });
    socket.addEventListener('message', ({ data }) => {
      connection.received(data instanceof ArrayBuffer ? new Uint8Array(data) : undefined);
    });
    socket.addEventListener('error', fail);
    socket.addEventListener('close', ({ reason }) => {
      fail();
      connection.ended(reason);
    });
  });
}
