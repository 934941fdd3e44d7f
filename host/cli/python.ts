import { join } from 'node:path';
import type { Command } from 'commander';
import { installDir } from '../install-dir.js';
import { caOption, timeoutOption, urlOption } from './joining.js';
import type { LinkFlags } from './python-link.js';

/** Adds `sen python-path`, and the hidden command that `sen.connect()` starts. */
export function addPythonCommands(program: Command): void {
  program
    .command('python-path')
    .description('print the folder of the Python package, for PYTHONPATH or pip install')
    .action(() => void process.stdout.write(`${join(installDir, 'python')}\n`));
  program
    .command('python-link', { hidden: true })
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(timeoutOption())
    .option('--imports <packages...>')
    .action(async (flags: LinkFlags) => (await import('./python-link.js')).servePython(flags));
}
