import { ShellBase, type Configuration } from '../../gen/sen.components.shell.js';
import type { CommandContext } from './commands.js';
import { runCommand } from './shell.js';

/** `local.shell.shell_impl`, or `remote` in a server, whose methods run the commands on the shell's own screen. */
export class ShellObject extends ShellBase {
  readonly #context: Promise<CommandContext>;

  constructor(config: Configuration, context: Promise<CommandContext>) {
    super(config.serverEnabled ? 'remote' : 'shell_impl', { config });
    this.#context = context;
  }

  protected override openImpl(source: string): Promise<void> {
    return this.#run('open', source);
  }

  protected override closeImpl(source: string): Promise<void> {
    return this.#run('close', source);
  }

  protected override queryImpl(name: string, condition: string): Promise<void> {
    return this.#run('query', name, condition);
  }

  protected override infoImpl(term: string): Promise<void> {
    return this.#run('info', term);
  }

  protected override srcImpl(): Promise<void> {
    return this.#run('src');
  }

  protected override lsImpl(): Promise<void> {
    return this.#run('ls');
  }

  protected override helpImpl(): Promise<void> {
    return this.#run('help');
  }

  protected override historyImpl(): Promise<void> {
    return this.#run('history');
  }

  protected override clearImpl(): Promise<void> {
    return this.#run('clear');
  }

  protected override shutdownImpl(): Promise<void> {
    return this.#run('shutdown');
  }

  async #run(command: string, ...args: string[]): Promise<void> {
    await runCommand(await this.#context, command, args.map((arg) => JSON.stringify(arg)).join(', '));
  }
}
