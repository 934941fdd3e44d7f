import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, type Command } from 'commander';
import { compileFiles, importOption } from './compiling.js';

/** Adds `sen generate`. */
export function addGenerateCommand(program: Command): void {
  program
    .command('generate')
    .description('write the code for STL files and for what they import')
    .addArgument(new Argument('<target>', 'what to write').choices(['ts']))
    .addArgument(new Argument('<source>', 'what to read').choices(['stl']))
    .argument('<file...>', 'the STL files')
    .addOption(importOption())
    .requiredOption('-o, --output <dir>', 'the folder to write to, one file for each STL package')
    .action(async (_target: 'ts', _source: 'stl', paths: string[], options: { import?: string[]; output: string }) => {
      const { specs } = await compileFiles(paths, options.import);
      const { emitTypeScript } = await import('../../compiler/index.js');
      const files = await emitTypeScript(specs);
      mkdirSync(options.output, { recursive: true });
      for (const [name, text] of files) {
        const path = join(options.output, name);
        // A file that keeps its time stamp wakes no watcher and no build.
        if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
        process.stdout.write(`${path}\n`);
      }
    });
}
