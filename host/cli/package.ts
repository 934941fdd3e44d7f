import type { Command } from 'commander';

/** Adds `sen package` and its commands. */
export function addPackageCommands(program: Command): void {
  const command = program.command('package').description('start a package, in a new folder that runs at once');
  const scaffold = () => import('../scaffold/write-package.js');
  command
    .command('init')
    .description('start a package with a class')
    .argument('<name>', 'of the package, and of its folder')
    .requiredOption('--class <class>', 'the name of the class')
    .action(async (name: string, flags: { class: string }) => (await scaffold()).initPackage(name, flags.class));
  command
    .command('init-component')
    .description('start a component plugin, which has settings and makes its own objects')
    .argument('<name>', 'of the component, and of its folder')
    .action(async (name: string) => (await scaffold()).initComponent(name));
}
