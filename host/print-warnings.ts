import { formatDiagnostics, type Diagnostic } from '../compiler/text/diagnostics.js';

/** Writes warnings to stderr, in colour on a terminal. */
export function printWarnings(warnings: readonly Diagnostic[]): void {
  const color = process.stderr.isTTY && process.stderr.hasColors();
  if (warnings.length > 0) process.stderr.write(`${formatDiagnostics(warnings, { color })}\n`);
}
