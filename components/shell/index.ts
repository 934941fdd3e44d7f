import { Readable } from 'node:stream';
import type { Configuration } from '../../gen/sen.components.shell.js';
import { Component, type Api, type Cancel } from '../../runtime/index.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { LinkServer } from '../../runtime/node/link-server.js';
import { messageOf } from '../../runtime/types/errors.js';
import { glanceAt } from './bus-names.js';
import type { CommandContext } from './commands.js';
import { openConfigured, openOwnBuses } from './configured-sources.js';
import { redirectConsole } from './console-redirect.js';
import { historyPath } from './history.js';
import { startSession, type Session } from './session.js';
import { ShellObject } from './shell-object.js';
import { Sources } from './sources.js';

/** The `shell` component: a shell on the standard streams of the kernel's own process, or a server of shells. */
export default class ShellComponent extends Component<Configuration> {
  #session: Session | undefined;
  readonly #redirections: Cancel[] = [];
  #server: LinkServer | undefined;
  #stopped = false;

  override init(api: Api<Configuration>): void | Promise<void> {
    const { config, log } = api;
    const sources = new Sources(internalsOf(api).inspector);
    // The objects come only once the component runs.
    const opening = openConfigured(sources, config).map((source) =>
      source.catch((error: unknown) => log.error(messageOf(error))),
    );
    const context = new Promise<CommandContext>((resolve) => {
      this.#start(api, sources, opening).then(
        (session) => session && resolve(session.context),
        (error: unknown) => this.#stopped || log.error(`the shell cannot start: ${messageOf(error)}`),
      );
    });
    api.bus('local.shell').add(new ShellObject(config, context));
    if (!config.serverEnabled) return;
    return import('./server.js').then(async ({ serveShells }) => void (this.#server = await serveShells(api)));
  }

  override stop(): void | Promise<void> {
    this.#stopped = true;
    for (const cancel of this.#redirections) cancel();
    this.#session?.close();
    return this.#server?.close('the kernel has stopped');
  }

  async #start(api: Api<Configuration>, sources: Sources, opening: Promise<unknown>[]): Promise<Session | undefined> {
    const { inspector, logging, running } = internalsOf(api);
    const { config, appName } = api;
    await Promise.all([running, ...opening]);
    if (this.#stopped) return undefined;
    await openOwnBuses(inspector, sources, config);
    // Components that started after the shell have joined its lists since they were opened.
    await Promise.all(sources.all.map(({ bus }) => glanceAt(inspector, bus)));
    if (this.#stopped) return undefined;
    const session = startSession(inspector, sources, {
      input: config.serverEnabled ? Readable.from([]) : process.stdin,
      output: process.stdout,
      errors: process.stderr,
      prompt: config.prompt || appName || 'sen',
      logo: !config.noLogo,
      title: `The shell of ${appName || 'this kernel'}`,
      greeting: config.greeting,
      look: { timeStyle: config.timeStyle, bufferStyle: config.bufferStyle },
      historyPath: historyPath(),
      shutdown: () => api.requestKernelStop(),
    });
    if (session.printLog) {
      this.#redirections.push(redirectConsole(session.printLog));
      if (process.stderr.isTTY) this.#redirections.push(logging.redirect(session.printLog));
    }
    return (this.#session = session);
  }
}
