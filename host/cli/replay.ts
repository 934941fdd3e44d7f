import type { Command } from 'commander';

/** Adds `sen replay`. */
export function addReplayCommand(program: Command): void {
  program
    .command('replay')
    .description('put the objects of an archive back on their buses, with a shell if this is a terminal')
    .argument('<archive>', 'its folder')
    .option('--stopped', 'wait for a call of local.replay.replay.play')
    .action(replay);
}

async function replay(path: string, { stopped }: { stopped?: boolean }): Promise<void> {
  const [{ openArchive }, { loadConfig }, { runKernelProcess }] = await Promise.all([
    import('../../runtime/archive/archive.js'),
    import('../config/load-config.js'),
    import('../kernel-process.js'),
  ]);
  const archive = openArchive(path, { onDamage: () => {} }); // The replayer reports it.
  const open = [...new Set(archive.objects.map(({ bus }) => bus))];
  archive.close();
  const load = [
    { name: 'ether' },
    { name: 'replayer', autoOpen: path, autoPlay: !stopped },
    ...(process.stdin.isTTY ? [{ name: 'shell', group: 2, open }] : []),
  ];
  // The kernel's own objects leave local.kernel to those that were recorded there.
  const { plan } = await loadConfig({ kernel: { appName: 'replay', bus: 'local.replay' }, load });
  await runKernelProcess(plan);
}
