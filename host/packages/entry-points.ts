import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as codegen1 from '../../runtime/codegen1.js';
import * as index from '../../runtime/index.js';
import { BUILTIN_PACKAGES } from '../builtin-packages.js';
import { installDir } from '../install-dir.js';

const MANIFEST = join(installDir, 'package.json');

function entryPoints(): { name: string; types: string }[] {
  const { exports } = JSON.parse(readFileSync(MANIFEST, 'utf8')) as { exports: Record<string, { types: string }> };
  return Object.entries(exports).map(([subpath, { types }]) => ({ name: `sen-ts${subpath.slice(1)}`, types }));
}

/** The entry points of the running copy, by the name that a package imports. The rarer ones load on first use. */
export function runningModules(): Record<string, unknown> {
  const modules: Record<string, unknown> = { 'sen-ts': index, 'sen-ts/codegen1': codegen1 };
  for (const { name } of entryPoints()) {
    if (!(name in modules)) Object.defineProperty(modules, name, { get: (): unknown => createRequire(MANIFEST)(name) });
  }
  return modules;
}

/** The text of a package's gen/tsconfig.json, which shows editors the declarations of the running copy. */
export function editorConfig(): string {
  const builtins = [...BUILTIN_PACKAGES].map(([name, { folder }]) => ({
    name,
    types: `dist/types/components/${folder}/index.d.ts`,
  }));
  const paths = [...entryPoints(), ...builtins].map(({ name, types }) => [
    name,
    [join(installDir, types).replaceAll('\\', '/')],
  ]);
  const compilerOptions = {
    target: 'es2023',
    module: 'preserve',
    strict: true,
    noImplicitOverride: true,
    allowJs: true,
    skipLibCheck: true,
    noEmit: true,
    paths: Object.fromEntries(paths) as unknown,
  };
  return `${JSON.stringify({ compilerOptions, include: ['.', '../src'] }, null, 2)}\n`;
}
