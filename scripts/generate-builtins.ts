import { emitTypeScript, formatDiagnostics } from '../compiler/index.js';
import { compileStl } from '../compiler/stl/compile-stl.js';

/** The files of gen/ for the built-in STL, in which even a warning fails the build. */
export function generateBuiltins(files: string[], root: string): Promise<Map<string, string>> {
  const { specs, diagnostics } = compileStl(files, { builtinDir: root });
  if (diagnostics.length > 0) throw new Error(`The built-in STL has faults:\n${formatDiagnostics(diagnostics)}`);
  return emitTypeScript(specs);
}
