import { join } from 'node:path';
import { expect } from 'vitest';
import { compileStl, formatDiagnostics, type CompileOptions } from '../../compiler/index.js';
import { positionOf } from '../../compiler/text/diagnostics.js';
import { tempFolder, type Files } from '../support/folders.js';

/** Compiles the first of these files. */
export function compile(source: string | Files, options?: CompileOptions) {
  const files = typeof source === 'string' ? { 'main.stl': source } : source;
  return compileStl([join(tempFolder(files), Object.keys(files)[0]!)], options);
}

/** The specs of a source that must have no diagnostics. */
export function specsOf(source: string | Files, options?: CompileOptions) {
  const { specs, diagnostics } = compile(source, options);
  expect(formatDiagnostics(diagnostics)).toBe('');
  return specs;
}

/** Each diagnostic as `line:column message`. */
export function problemsOf(source: string | Files): string[] {
  return compile(source).diagnostics.map(({ severity, message, file, offset }) => {
    const { line, column } = positionOf(file!, offset!);
    return `${line}:${column} ${severity === 'warning' ? 'warning: ' : ''}${message}`;
  });
}
