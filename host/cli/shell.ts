import type { Command } from 'commander';
import { caOption, urlOption } from './joining.js';

/** Adds `sen shell` and `sen rshell`. */
export function addShellCommands(program: Command): void {
  const jobs = () => import('./shell-jobs.js');
  program
    .command('shell')
    .description('open a shell on the kernels of this machine; piped input runs as a script')
    .addOption(urlOption())
    .addOption(caOption())
    .action(async (flags: object) => (await jobs()).shell(flags));
  program
    .command('rshell')
    .description('open a shell in a kernel whose shell has serverEnabled')
    .argument('<host>', 'HOST or HOST:PORT, where the default port is 8094')
    .action(async (host: string) => (await jobs()).remoteShell(host));
}
