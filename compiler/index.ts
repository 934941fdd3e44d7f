import type { Compilation } from './compilation.js';
import { compileStl as compile } from './stl/compile-stl.js';

export type { TypeSpec } from '../runtime/types/specs.js';
export type { Compilation };
export { emitTypeScript } from './emit/emit-typescript.js';
export { compileFom, type FomOptions } from './fom/compile-fom.js';
export { formatDiagnostics, type Diagnostic } from './text/diagnostics.js';

/** Compiles STL files and all that they import. `importDirs` are searched after the importing file's own folder. */
export function compileStl(
  paths: readonly string[],
  options: { readonly importDirs?: readonly string[] } = {},
): Compilation {
  return compile(paths, { importDirs: options.importDirs });
}
