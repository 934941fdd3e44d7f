import type { Configuration } from '../../gen/sen.components.shell.js';
import { Component, type Api, type Cancel } from '../../runtime/index.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { messageOf } from '../../runtime/types/errors.js';
import { glanceAt, shownBuses } from './bus-names.js';
import type { CommandContext } from './commands.js';
import { redirectConsole } from './console-redirect.js';
import { historyPath } from './history.js';
import { startSession, type Session } from './session.js';
import { ShellObject } from './shell-object.js';
import { Sources } from './sources.js';

/** The `shell` component: a shell on the standard streams of the kernel's own process. */
export default class ShellComponent extends Component<Configuration> {
  #session: Session | undefined;
  readonly #redirections: Cancel[] = [];
  #stopped = false;

  override init(api: Api<Configuration>): void {
    const { config, log } = api;
    if (config.serverEnabled) {
      log.warn(
        `serverEnabled has no effect: nothing listens on port ${config.serverPort}. Load ether and use sen shell`,
      );
    }
    const sources = new Sources(internalsOf(api).inspector);
    const sessions = config.open.filter((name) => !name.includes('.'));
    for (const name of sessions) sources.sessions.add(name);
    // A malformed name or query throws here, and stops the start. The objects come only once the component runs.
    const opening = [
      ...config.open.filter((name) => !sessions.includes(name)).map((name) => sources.openBus(name)),
      ...config.query.map(({ name, selection }) => sources.openQuery(name, selection)),
    ].map((source) => source.catch((error: unknown) => log.error(messageOf(error))));
    const context = new Promise<CommandContext>((resolve) => {
      this.#start(api, sources, opening).then(
        (session) => session && resolve(session.context),
        (error: unknown) => this.#stopped || log.error(`the shell cannot start: ${messageOf(error)}`),
      );
    });
    api.bus('local.shell').add(new ShellObject(config, context));
  }

  override stop(): void {
    this.#stopped = true;
    for (const cancel of this.#redirections) cancel();
    this.#session?.close();
  }

  async #start(api: Api<Configuration>, sources: Sources, opening: Promise<unknown>[]): Promise<Session | undefined> {
    const { inspector, logging, running } = internalsOf(api);
    const { config, appName } = api;
    await Promise.all([running, ...opening]);
    if (this.#stopped) return undefined;
    const own = shownBuses(inspector).filter(({ bus }) => bus.startsWith('local.') || bus === config.logBus);
    await Promise.all(own.map(({ shown }) => sources.openBus(shown)));
    // Components that started after the shell have joined its lists since they were opened.
    await Promise.all(sources.all.map(({ bus }) => glanceAt(inspector, bus)));
    if (this.#stopped) return undefined;
    const session = startSession(inspector, sources, {
      input: process.stdin,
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
