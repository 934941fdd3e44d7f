import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import {
  NatsConnectionImpl,
  setTransportFactory,
  type ConnectionOptions,
  type NatsConnection,
} from '@nats-io/transport-node';
import { nodeResolveHost, NodeTransport } from '@nats-io/transport-node/lib/node_transport.js';

/** The client's `connect`, with a socket that is let go of when its server falls silent. */
export function connect(options: ConnectionOptions): Promise<NatsConnection> {
  setTransportFactory({ factory: () => new Transport(), dnsResolveFn: nodeResolveHost });
  return NatsConnectionImpl.connect(options);
}

class Transport extends NodeTransport {
  // The original keeps its socket out of the reach of `close` until the server has accepted it.
  override async dial({ hostname, port }: { hostname: string; port: number }): Promise<Socket> {
    this.socket = createConnection({ host: hostname, port, noDelay: true });
    await once(this.socket, 'connect');
    return this.socket;
  }

  // The original does nothing before the server's greeting and the TLS handshake are through.
  override close(error?: Error): Promise<void> {
    if (!this.connected) this.socket.destroy();
    return super.close(error);
  }

  // Unanswered pings lead here. The original first waits for all to be written, which a full socket never is.
  override disconnect(): void {
    void this.close(new Error('it does not answer'));
  }
}
