import type { TypeSpec } from '../runtime/types/specs.js';
import type { Diagnostic } from './text/diagnostics.js';

/** What a compiler found. With any error, `specs` is empty. */
export interface Compilation {
  readonly specs: TypeSpec[];
  readonly diagnostics: Diagnostic[];
  /** Every file that was read. `package` is empty for one that names none. */
  readonly files: { readonly path: string; readonly package: string }[];
}
