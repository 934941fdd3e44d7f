import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** A cable on loopback that a test can pull. It ends with the test. */
export class TcpProxy {
  url = '';
  /** The connections that are open, from the side that dialled. */
  readonly connections = new Set<Socket>();
  /** What the listening side has sent through it. */
  bytesDown = 0;
  /** It stalls when `bytesDown` passes this. */
  stallAfter = Infinity;
  #port: number | undefined;
  #stalled = false;
  readonly #sockets = new Set<Socket>();
  /** What has yet to be passed on because of a stall. */
  readonly #postponed: (() => void)[] = [];

  /** Without a `target`, connections wait for `forwardTo`. */
  static async start(target?: string): Promise<TcpProxy> {
    const proxy = new TcpProxy();
    const server = createServer({ noDelay: true }, (socket) => proxy.#accept(socket)).listen(0, '127.0.0.1');
    onTestFinished(() => {
      proxy.cut();
      server.close();
    });
    await once(server, 'listening');
    proxy.url = `ws://127.0.0.1:${(server.address() as AddressInfo).port}`;
    if (target) proxy.forwardTo(target);
    else proxy.stall();
    return proxy;
  }

  forwardTo(url: string): void {
    this.#port = Number(new URL(url).port);
    this.resume();
  }

  /** Stops reading, and passes on nothing, not even the end of a connection. */
  stall(): void {
    this.#stalled = true;
    for (const socket of this.#sockets) socket.pause();
  }

  resume(): void {
    this.#stalled = false;
    this.stallAfter = Infinity;
    for (const socket of this.#sockets) socket.resume();
    for (const step of this.#postponed.splice(0)) step();
  }

  /** Ends every connection. */
  cut(): void {
    this.#postponed.length = 0;
    for (const socket of [...this.#sockets, ...this.connections]) socket.destroy();
  }

  /** Ends every connection for the side that dialled. The other side is not told. */
  cutDiallers(): void {
    for (const socket of this.connections) {
      this.connections.delete(socket);
      socket.removeAllListeners('close').destroy();
    }
  }

  #accept(near: Socket): void {
    this.connections.add(near);
    near.on('error', () => {}).on('close', () => this.connections.delete(near));
    this.#unlessStalled(() => {
      if (near.destroyed) return;
      const far = connect({ port: this.#port!, host: '127.0.0.1', noDelay: true }).on('error', () => {});
      this.#join(near, far);
      this.#join(far, near);
      far.on('data', ({ length }) => (this.bytesDown += length) > this.stallAfter && this.stall());
    });
  }

  #join(from: Socket, to: Socket): void {
    this.#sockets.add(from);
    from.on('data', (bytes) => to.write(bytes));
    from.on('close', () => {
      this.#sockets.delete(from);
      this.#unlessStalled(() => to.destroySoon());
    });
  }

  #unlessStalled(step: () => void): void {
    if (this.#stalled) this.#postponed.push(step);
    else step();
  }
}
