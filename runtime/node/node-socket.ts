import type { ConnectionOptions } from 'node:tls';
import { WebSocket } from 'ws';
import { Connection } from '../client/connection.js';
import { HANDSHAKE_TIMEOUT_MS } from '../protocol/handshake.js';
import { MAX_MESSAGE_BYTES } from '../protocol/transport.js';
import { SenError } from '../types/errors.js';
import { MESSAGE_OVERHEAD_BYTES } from '../types/limits.js';
import { printable } from '../types/printable.js';
import { keepFreedMemory } from './allocator.js';
import { errnoOf } from './errno.js';

/** The options of `ws` for both ends of a link. It turns Nagle's algorithm off by itself. */
export const SOCKET_OPTIONS = {
  perMessageDeflate: false,
  maxPayload: MAX_MESSAGE_BYTES,
  // How long a peer that has stopped reading can keep a closing socket open.
  closeTimeout: 2000,
} as const;

/** Up to this size, a copy in Node's pool costs less than a second WebSocket fragment, or a buffer of its own. */
const MAX_COPIED_BYTES = 16 * 1024;

keepFreedMemory();

/** Makes a transport of a `ws` socket. */
export function wrapSocket(socket: WebSocket): Connection {
  let unsentCount = 0;
  const countSent = (): void => void unsentCount--;
  const countUnsent = (): (() => void) => {
    unsentCount++;
    return countSent;
  };
  const connection = new Connection({
    send(head, body) {
      // A callback costs a tick, so only messages that queue behind another are counted.
      const sent = socket.bufferedAmount > 0 ? countUnsent() : undefined;
      if (!body) {
        socket.send(head.length <= MAX_COPIED_BYTES ? Buffer.from(head) : head, sent);
      } else if (body.length <= MAX_COPIED_BYTES) {
        socket.send(Buffer.concat([head, body]), sent);
      } else {
        socket.send(head, { fin: false });
        socket.send(body, sent);
      }
    },
    close: (code, reason) => socket.close(code, reason),
    // `ws` queues a header and a payload for each message.
    unsentBytes: () => socket.bufferedAmount + 2 * MESSAGE_OVERHEAD_BYTES * unsentCount,
  });
  let failure = '';
  socket.on('message', (data: Buffer, isBinary) => {
    // A plain view, since a Buffer's `slice` does not copy and two kinds of array make every reader polymorphic.
    connection.received(isBinary ? new Uint8Array(data.buffer, data.byteOffset, data.length) : undefined);
  });
  socket.on('error', (error) => (failure = error.message));
  socket.on('close', (_code, reason) => connection.ended(failure || reason.toString()));
  return connection;
}

/** Which certificate a dialer accepts at a `wss://` URL. */
export interface Trust {
  /** The authorities, as PEM text. Without it, they are Node's own. */
  readonly ca?: string;
  /** The certificate that discovery announced. It stands in for the host name, which discovery does not know. */
  readonly fingerprint?: string;
}

/** Opens a connection with `ws`. */
export function openNodeSocket(url: string, signal: AbortSignal, trust: Trust = {}): Promise<Connection> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url, {
      ...SOCKET_OPTIONS,
      ...(tlsOptions(trust) as object),
      handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
      // With a mask of zeros, `ws` neither copies nor masks at either end. Masks keep scripts in a browser from
      // forging requests to proxies, which is no concern here.
      generateMask: (mask) => mask.fill(0),
    });
    const connection = wrapSocket(socket);
    const giveUp = (): void => socket.terminate();
    signal.addEventListener('abort', giveUp);
    socket.once('open', () => {
      signal.removeEventListener('abort', giveUp);
      resolve(connection);
    });
    socket.once('unexpected-response', (_request, { statusCode }) => {
      reject(
        statusCode === 403
          ? new SenError('not-allowed', 'it does not answer to that host name (HTTP 403): use its IP address')
          : new SenError('unreachable', `what listens there is not a kernel (HTTP ${String(statusCode)})`),
      );
      giveUp();
    });
    socket.once('error', (cause) => {
      signal.removeEventListener('abort', giveUp);
      reject(dialError(url, cause));
    });
  });
}

// `ws` hands these to `tls.connect`, though its types give `checkServerIdentity` another signature.
function tlsOptions({ ca, fingerprint }: Trust): ConnectionOptions {
  // Stated, so that NODE_TLS_REJECT_UNAUTHORIZED, set for some other program, does not turn the check off.
  const options: ConnectionOptions = { ca, rejectUnauthorized: true };
  if (fingerprint === undefined) return options;
  const another = Object.assign(new Error('it is not the one that was announced'), { code: 'CERT_NOT_ANNOUNCED' });
  return {
    ...options,
    checkServerIdentity: (_host, cert) => (cert.fingerprint256 === fingerprint ? undefined : another),
  };
}

function dialError(url: string, cause: Error): SenError {
  const errno = errnoOf(cause) ?? '';
  const text = printable(cause.message.trim()) || errno;
  if (/SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_SIGNATURE/.test(errno)) {
    return new SenError('unauthorized', `its certificate is not signed by a trusted authority (${text}): check "ca"`, {
      cause,
    });
  }
  if (/CERT|INVALID_(CA|PURPOSE)/.test(errno)) {
    return new SenError('unauthorized', `its certificate is refused: ${text}`, { cause });
  }
  if (/wrong version number|packet length too long/.test(text)) {
    return new SenError('protocol', 'it does not speak TLS: give it "tls", or dial ws://', { cause });
  }
  if (errno === 'ECONNRESET' && url.startsWith('ws:')) {
    return new SenError('unreachable', 'it hung up (ECONNRESET). If it has "tls", dial wss://', { cause });
  }
  return new SenError('unreachable', errno === 'ECONNREFUSED' ? 'nothing listens there (ECONNREFUSED)' : text, {
    cause,
  });
}
