import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Argument, type Command } from 'commander';
import { addSources, compileSources } from './compiling.js';

/** Adds `sen generate`. */
export function addGenerateCommand(program: Command): void {
  const command = program
    .command('generate')
    .description('write the code for STL files and for what they import, or for a FOM')
    .addArgument(new Argument('<target>', 'what to write').choices(['ts', 'py']))
    .addArgument(new Argument('<source>', 'what to read').choices(['stl', 'fom']));
  addSources(command)
    .requiredOption('-o, --output <dir>', 'the folder to write to')
    .action(async (target: 'ts' | 'py', source: 'stl' | 'fom', paths: string[], options: { output: string }) => {
      const { specs } = await compileSources(source, paths, command);
      const { emitPython, emitTypeScript } = await import('../../compiler/index.js');
      const files = target === 'py' ? emitPython(specs) : await emitTypeScript(specs);
      mkdirSync(options.output, { recursive: true });
      for (const [name, text] of files) {
        const path = join(options.output, name);
        mkdirSync(dirname(path), { recursive: true });
        // A file that keeps its time stamp wakes no watcher and no build.
        if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
        process.stdout.write(`${path}\n`);
      }
    });
}
