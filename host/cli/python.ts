import { join } from 'node:path';
import type { Command } from 'commander';
import { SenError } from '../../runtime/types/errors.js';
import { installDir } from '../install-dir.js';
import { caOption, logTo, timeoutOption, urlOption, withKernels, type JoinFlags } from './joining.js';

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
    .action(link);
}

async function link(flags: JoinFlags): Promise<void> {
  const [{ serveClient }, { whenServed }] = await Promise.all([
    import('../../components/py/client-host.js'),
    import('../../components/shell/bus-names.js'),
  ]);
  await withKernels(flags, async (inspector, milliseconds) => {
    if (!(await whenServed(inspector, milliseconds, () => inspector.buses()[0]))) {
      throw new SenError('unreachable', 'no kernel is in reach: is one running, and does it load ether?');
    }
    const log = logTo((line) => process.stderr.write(`${line}\n`));
    await serveClient(inspector, process.stdin, process.stdout, log);
  });
}
