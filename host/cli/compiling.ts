import { Option, type Command } from 'commander';
import type { Compilation } from '../../compiler/index.js';
import { DiagnosticsError, formatDiagnostics, hasErrors } from '../../compiler/text/diagnostics.js';

/** The options that say what to compile. */
export interface SourceOptions {
  readonly import?: string[];
  readonly directory?: string[];
  readonly mapping?: string[];
}

/** Adds the files and the options that say what to compile. */
export function addSources(command: Command): Command {
  const folders = new Option('-d, --directory <dir...>', 'a folder of FOM modules, or a folder of such folders');
  return command
    .argument('[file...]', 'the STL files')
    .addOption(
      new Option('-i, --import <dir>', 'also look for imports in this folder (may be repeated)').argParser(
        (folder: string, earlier: string[] = []) => [...earlier, folder],
      ),
    )
    .addOption(folders.conflicts('import'))
    .option('-m, --mapping <file...>', 'a file that maps the interactions of a FOM to events and methods');
}

/** Compiles the sources of a command line. Warnings are printed, and errors thrown along with them. */
export async function compileSources(
  source: 'stl' | 'fom',
  files: readonly string[],
  command: Command,
): Promise<Compilation> {
  const { import: importDirs, directory: folders, mapping: mappings } = command.opts<SourceOptions>();
  if (source === 'fom') {
    if (!folders) command.error('error: name the folder of the FOM modules with -d');
    if (files.length > 0) command.error(`error: ${files[0]} cannot be given with -d. An STL file imports its FOM.`);
  } else {
    if (folders ?? mappings) command.error('error: -d and -m are for a FOM. An STL file imports its FOM.');
    if (files.length === 0) command.error("error: missing required argument 'file'");
  }
  const { compileFom, compileStl } = await import('../../compiler/index.js');
  const compilation = folders ? compileFom(folders, { mappings }) : compileStl(files, { importDirs });
  const { diagnostics } = compilation;
  if (hasErrors(diagnostics)) throw new DiagnosticsError(diagnostics);
  const color = process.stderr.isTTY && process.stderr.hasColors();
  if (diagnostics.length > 0) process.stderr.write(`${formatDiagnostics(diagnostics, { color })}\n`);
  return compilation;
}
