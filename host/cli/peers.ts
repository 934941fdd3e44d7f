import type { Command } from 'commander';
import { caOption, timeoutOption, urlOption, withKernels, type JoinFlags } from './joining.js';

interface PeersFlags extends JoinFlags {
  readonly json?: boolean;
}

/** Adds `sen peers`. */
export function addPeersCommand(program: Command): void {
  program
    .command('peers')
    .description('print the links of the running kernels')
    .option('--json', 'print one line of JSON for each kernel')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(timeoutOption())
    .action(peers);
}

async function peers(flags: PeersFlags): Promise<void> {
  const { findPeers, peersJson, peersTable } = await import('./peer-list.js');
  await withKernels(flags, async (inspector, milliseconds) => {
    const kernels = await findPeers(inspector, milliseconds);
    const lines = flags.json ? kernels.map(peersJson) : peersTable(kernels);
    process.stdout.write(lines.map((line) => `${line}\n`).join(''));
  });
}
