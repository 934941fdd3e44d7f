import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Argument, type Command } from 'commander';
import { isGenerated } from '../../compiler/text/generated-mark.js';
import { SenError } from '../../runtime/types/errors.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { addSources, compileSources } from './compiling.js';

interface GenerateFlags {
  readonly output: string;
  readonly mermaid?: boolean;
}

/** Users edit it, so it is written only once. */
const SITE_SETTINGS = 'mkdocs.yml';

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
      writeAll(flags.output, await TARGETS[target](specs, flags));
    });
}

function writeAll(folder: string, files: ReadonlyMap<string, string>): void {
  const planned = [...files].flatMap(([name, text]) => {
    const path = join(folder, name);
    const old = existsSync(path) ? readFileSync(path, 'utf8') : undefined;
    return old !== undefined && name === SITE_SETTINGS ? [] : [{ path, text, old }];
  });
  const own = planned.filter(({ old }) => old && !isGenerated(old)).map(({ path }) => path);
  if (own.length > 0) {
    const problem = `nothing was written, as it would replace what sen did not generate: ${own.join(', ')}`;
    throw new SenError('invalid-file', `${problem}. Give another folder with -o`);
  }
  mkdirSync(folder, { recursive: true });
  for (const { path, text, old } of planned) {
    mkdirSync(dirname(path), { recursive: true });
    // A file that keeps its time stamp wakes no watcher and no build.
    if (old !== text) writeFileSync(path, text);
    process.stdout.write(`${path}\n`);
  }
}
