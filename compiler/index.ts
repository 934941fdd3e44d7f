export type { TypeSpec } from '../runtime/types/specs.js';
export type { Compilation } from './compilation.js';
export { emitTypeScript } from './emit/emit-typescript.js';
export { compileFom, type FomOptions } from './fom/compile-fom.js';
export { emitPython } from './python/emit-python.js';
export { compileStl, type CompileOptions } from './stl/compile-stl.js';
export { formatDiagnostics, type Diagnostic } from './text/diagnostics.js';
