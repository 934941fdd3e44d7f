import type { Configuration } from '../../gen/sen.components.explorer.js';
import { Component, type Api } from '../../runtime/index.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { requireIdentity } from '../../runtime/node/certificates.js';
import { findSecret } from '../../runtime/node/secret.js';
import { PageServer } from './page-server.js';

/** The `explorer` component: it serves the page, whose gateway is this kernel. */
export default class Explorer extends Component<Configuration> {
  #server: PageServer | undefined;

  override async init(api: Api<Configuration>): Promise<void> {
    const { config, log } = api;
    const { router, running, configDir } = internalsOf(api);
    if (config.layoutFile) log.info('layoutFile has no effect: the browser remembers the layout');
    const identity = config.tls ? requireIdentity(config.tls, configDir) : undefined;
    this.#server = new PageServer({
      kernels: {
        list: () => ({ gateway: true, ids: [router.self.id] }),
        speakerFor: (id) => (id === router.self.id ? router : undefined),
      },
      secret: findSecret(),
      address: config.address || undefined,
      port: config.port ?? undefined,
      allowedOrigins: config.allowedOrigins,
      identity,
      log,
      // A ticket is a secret, so it stays out of the log. A shell keeps `console` clear of its prompt.
      invite: (line) => void running.then(() => console.error(line)),
    });
    await this.#server.listen();
  }

  override async stop(): Promise<void> {
    await this.#server?.close('the kernel has stopped');
  }
}
