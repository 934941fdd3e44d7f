import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { Dialer, type DialContext, type DialTarget } from '../../runtime/client/dialer.js';
import { LinkServer, type LinkServerOptions } from '../../runtime/node/link-server.js';
import { openNodeSocket } from '../../runtime/node/node-socket.js';
import type { Log } from '../../runtime/object/api.js';
import type { Link } from '../../runtime/protocol/link.js';
import { Router } from '../../runtime/protocol/router.js';
import type { PeerInfo } from '../../runtime/protocol/transport.js';
import type { SenError } from '../../runtime/types/errors.js';

export const SECRET = 'the secret of this test';

/** One end of links: a real router with no kernel, which notes what happens to it. It ends with the test. */
export class LinkEnd implements DialContext {
  readonly router: Router;
  readonly open = openNodeSocket;
  readonly warnings: string[] = [];
  readonly log: Log;
  /** Every link that it has ever had. */
  readonly history: Link[] = [];
  readonly failures: SenError[] = [];
  readonly refusals: SenError[] = [];
  secret = SECRET;

  constructor(self: Partial<PeerInfo> = {}) {
    const quiet = () => {};
    const warn = (message: string) => void this.warnings.push(message);
    this.log = { trace: quiet, debug: quiet, info: quiet, warn, error: warn, critical: warn };
    this.router = new Router({ id: randomUUID(), appName: 'app', role: 'kernel', ...self }, this.log);
    onTestFinished(() => this.router.close('the test ended'));
  }

  /** The `appName` at the far end of each link. */
  get peers(): string[] {
    return [...this.router.links].map((link) => link.peer.appName).sort();
  }

  linked(link: Link): void {
    this.history.push(link);
  }

  failed(error: SenError): void {
    this.failures.push(error);
  }

  async listen(options: Partial<LinkServerOptions> = {}) {
    const server = new LinkServer({
      router: this.router,
      secret: this.secret,
      address: '127.0.0.1',
      port: 0,
      allowedOrigins: [],
      linked: (link) => this.linked(link),
      refused: (_from, error) => this.refusals.push(error),
      ...options,
    });
    onTestFinished(() => server.close('the test ended'));
    const { url, port } = await server.listen();
    return { server, url, port };
  }

  dial(target: DialTarget): Dialer {
    const dialer = new Dialer(target, this);
    onTestFinished(() => dialer.close('the test ended'));
    return dialer;
  }
}
