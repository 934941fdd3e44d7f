import type { Command } from 'commander';
import { addSources, compileSources, type SourceOptions } from './compiling.js';

/** Adds `sen check`. */
export function addCheckCommand(program: Command): void {
  addSources(program.command('check'))
    .description('report every mistake in STL files and in what they import, or in a FOM')
    .option('--json', 'print the types, imported ones too, as {"types": [...]}')
    .action(async (paths: string[], options: SourceOptions & { json?: boolean }, command: Command) => {
      const { specs, files } = await compileSources(options.directory ? 'fom' : 'stl', paths, command);
      const summary = `No errors: ${count(specs.length, 'type')} in ${count(files.length, 'file')}.`;
      process.stdout.write(`${options.json ? JSON.stringify({ types: specs }, null, 2) : summary}\n`);
    });
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
