import { Option } from 'commander';
import type { Compilation } from '../../compiler/index.js';
import { DiagnosticsError, formatDiagnostics, hasErrors } from '../../compiler/text/diagnostics.js';

/** The option `-i`, which may be repeated. */
export function importOption(): Option {
  return new Option('-i, --import <dir>', 'also look for imports in this folder (may be repeated)').argParser(
    (folder: string, earlier: string[] = []) => [...earlier, folder],
  );
}

/** Compiles the files of a command line. Warnings are printed, and errors thrown along with them. */
export async function compileFiles(files: readonly string[], importDirs?: readonly string[]): Promise<Compilation> {
  const { compileStl } = await import('../../compiler/index.js');
  const compilation = compileStl(files, { importDirs });
  const { diagnostics } = compilation;
  if (hasErrors(diagnostics)) throw new DiagnosticsError(diagnostics);
  const color = process.stderr.isTTY && process.stderr.hasColors();
  if (diagnostics.length > 0) process.stderr.write(`${formatDiagnostics(diagnostics, { color })}\n`);
  return compilation;
}
