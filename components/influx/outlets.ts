import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns';
import { connect } from 'node:net';

/** A way to the server, until it fails. */
export interface Outlet {
  /** About how much one `write` should get. */
  readonly bytesAtOnce: number;
  /** `done` is called when the system has the lines, with the number of those that were too long to send. */
  write(lines: readonly string[], done: (tooLong: number) => void): void;
  close(): void;
}

/** `failed` is called once at most, and not after `close`. */
export interface OutletEvents {
  opened(): void;
  failed(reason: string): void;
}

/** It fits a frame of Ethernet. A longer line travels alone, in fragments. */
const DATAGRAM_BYTES = 1400;
const LONGEST_DATAGRAM = 65_507;

/** Dials a listener of lines. */
export function openTcp(host: string, port: number, events: OutletEvents): Outlet {
  let reason = 'it closed the connection';
  const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 });
  socket.on('connect', () => events.opened());
  socket.on('error', (error: NodeJS.ErrnoException) => (reason = error.message || String(error.code)));
  socket.on('close', () => events.failed(reason)).resume();
  return {
    bytesAtOnce: 1024 * 1024,
    write: (lines, done) => void socket.write(lines.join(''), (error) => error || done(0)),
    close: () => void socket.removeAllListeners('close').destroy(),
  };
}

/** Sends whole lines in datagrams. Nothing tells whether they arrive. */
export function openUdp(host: string, port: number, events: OutletEvents): Outlet {
  let socket: Socket | undefined;
  let target = '';
  let isClosed = false;
  const close = (): void => {
    if (!isClosed) socket?.close();
    isClosed = true;
  };
  const fail = (error: Error): void => {
    if (isClosed) return;
    close();
    events.failed(error.message);
  };
  // Of the addresses of `localhost`, servers listen on that of IPv4.
  lookup(host, { verbatim: false }, (error, address, family) => {
    if (error) return fail(error);
    if (isClosed) return;
    target = address;
    socket = createSocket(family === 6 ? 'udp6' : 'udp4').on('error', fail);
    events.opened();
  });
  return {
    // A receiver's buffer is small, and overflows silently.
    bytesAtOnce: 64 * 1024,
    write(lines, done) {
      const fitting = lines.filter((line) => Buffer.byteLength(line) <= LONGEST_DATAGRAM);
      const sendings = datagramsOf(fitting).map(
        (datagram) =>
          new Promise<void>((sent, failed) =>
            socket?.send(datagram, port, target, (error) => (error ? failed(error) : sent())),
          ),
      );
      Promise.all(sendings).then(() => setTimeout(done, 1, lines.length - fitting.length), fail);
    },
    close,
  };
}

function datagramsOf(lines: readonly string[]): string[] {
  const datagrams: string[] = [];
  let room = 0;
  for (const line of lines) {
    const size = Buffer.byteLength(line);
    if (size > room) {
      datagrams.push('');
      room = DATAGRAM_BYTES;
    }
    datagrams[datagrams.length - 1] += line;
    room -= size;
  }
  return datagrams;
}
