export type { TypeSpec } from '../runtime/types/specs.js';
export { emitTypeScript } from './emit/emit-typescript.js';
export { compileStl, type Compilation, type CompileOptions } from './stl/compile-stl.js';
export { formatDiagnostics, type Diagnostic } from './text/diagnostics.js';
