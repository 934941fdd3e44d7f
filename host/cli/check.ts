import type { Command } from 'commander';
import { compileFiles, importOption } from './compiling.js';

/** Adds `sen check`. */
export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description('report every mistake in STL files and in what they import')
    .argument('<file...>', 'the STL files')
    .addOption(importOption())
    .option('--json', 'print the types, imported ones too, as {"types": [...]}')
    .action(async (paths: string[], options: { import?: string[]; json?: boolean }) => {
      const { specs, files } = await compileFiles(paths, options.import);
      const summary = `No errors: ${count(specs.length, 'type')} in ${count(files.length, 'file')}.`;
      process.stdout.write(`${options.json ? JSON.stringify({ types: specs }, null, 2) : summary}\n`);
    });
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
