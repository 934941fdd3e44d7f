import type { Command } from 'commander';
import type { BreakingChange } from '../../compiler/breaking-changes.js';
import type { Compilation } from '../../compiler/index.js';
import { addSources, compileSources, type SourceOptions } from './compiling.js';

interface CheckOptions extends SourceOptions {
  readonly json?: boolean;
  readonly against?: string;
}

/** Adds `sen check`. */
export function addCheckCommand(program: Command): void {
  addSources(program.command('check'))
    .description('report every mistake in STL files and in what they import, or in a FOM')
    .option('--json', 'print the types, imported ones too, as {"types": [...]}')
    .option('--against <old_folder>', 'also fail on changes since that version which lose data or break a call')
    .action(async (paths: string[], options: CheckOptions, command: Command) => {
      const current = await compileSources(options.directory ? 'fom' : 'stl', paths, command);
      const { against } = options;
      const changes =
        against === undefined ? undefined : (await import('./old-version.js')).changesSince(against, options, current);
      const lines = options.json
        ? [JSON.stringify({ types: current.specs, breakingChanges: changes }, null, 2)]
        : report(current, changes, against);
      process.stdout.write(`${lines.join('\n')}\n`);
      if (changes?.length) process.exitCode = 1;
    });
}

function report({ specs, files }: Compilation, changes: readonly BreakingChange[] = [], against?: string): string[] {
  if (changes.length > 0) {
    const lines = changes.map(({ place, message }) => `${place}: ${message}`);
    return [...lines, `${count(changes.length, 'breaking change')} against ${against}.`];
  }
  const summary = `No errors: ${count(specs.length, 'type')} in ${count(files.length, 'file')}.`;
  return against === undefined ? [summary] : [summary, `No breaking changes against ${against}.`];
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}
