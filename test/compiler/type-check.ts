import { join } from 'node:path';
import ts from 'typescript';
import { checkout, tempFolder, type Files } from '../support/folders.js';

/** What one run of `tsc --strict` says about these files, in which `sen-ts` is this checkout's source. */
export function typeErrorsIn(files: Files): string[] {
  const folder = tempFolder(files);
  const roots = Object.keys(files).map((name) => join(folder, name));
  const program = ts.createProgram(roots, {
    ...{ strict: true, noImplicitOverride: true, noUnusedLocals: true, verbatimModuleSyntax: true, declaration: true },
    ...{ target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.Preserve, lib: ['lib.es2023.d.ts'], types: [] },
    paths: {
      'sen-ts': [join(checkout, 'runtime/object/api.ts')],
      'sen-ts/codegen1': [join(checkout, 'runtime/codegen1.ts')],
    },
  });
  return roots
    .flatMap((root) => ts.getPreEmitDiagnostics(program, program.getSourceFile(root)))
    .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
}
