import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Argument, type Command } from 'commander';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { addSources, compileSources } from './compiling.js';

interface GenerateFlags {
  readonly output: string;
  readonly mermaid?: boolean;
}

/** Each gives files by their relative paths. */
const TARGETS = {
  ts: async (specs) => (await import('../../compiler/emit/emit-typescript.js')).emitTypeScript(specs),
  py: async (specs) => (await import('../../compiler/python/emit-python.js')).emitPython(specs),
  json: async (specs) => {
    const { emitSchemas } = await import('../../compiler/schema/emit-schemas.js');
    return emitSchemas(specs, await (await import('../config/vocabulary.js')).loadVocabulary());
  },
  uml: async (specs, { mermaid }) =>
    (await import('../../compiler/describe/emit-uml.js')).emitUml(specs, mermaid ? 'mermaid' : 'plantuml'),
  mkdocs: async (specs) => (await import('../../compiler/describe/emit-pages.js')).emitMkDocs(specs),
} satisfies Record<string, (specs: readonly TypeSpec[], flags: GenerateFlags) => Promise<Map<string, string>>>;

/** Adds `sen generate`. */
export function addGenerateCommand(program: Command): void {
  const command = program
    .command('generate')
    .description(
      'write code, JSON Schema, a diagram or reference pages for STL files and what they import, or for a FOM',
    )
    .addArgument(new Argument('<target>', 'what to write').choices(Object.keys(TARGETS)))
    .addArgument(new Argument('<source>', 'what to read').choices(['stl', 'fom']));
  addSources(command)
    .requiredOption('-o, --output <dir>', 'the folder to write to')
    .option('--mermaid', 'for uml: write Mermaid, and not PlantUML')
    .action(async (target: keyof typeof TARGETS, source: 'stl' | 'fom', paths: string[], flags: GenerateFlags) => {
      if (flags.mermaid && target !== 'uml') command.error('error: --mermaid is for the target uml');
      const { specs } = await compileSources(source, paths, command);
      const files = await TARGETS[target](specs, flags);
      mkdirSync(flags.output, { recursive: true });
      for (const [name, text] of files) {
        const path = join(flags.output, name);
        mkdirSync(dirname(path), { recursive: true });
        // A file that keeps its time stamp wakes no watcher and no build.
        if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
        process.stdout.write(`${path}\n`);
      }
    });
}
