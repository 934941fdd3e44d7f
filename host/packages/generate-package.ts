import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { isXmlPath, layoutFiles } from '../../compiler/fom/layout.js';
import { decodeText } from '../../compiler/text/decode-text.js';
import { DiagnosticsError, hasErrors, type Diagnostic } from '../../compiler/text/diagnostics.js';
import { GENERATOR_VERSION } from '../../gen/build-info.js';
import { cacheDir } from '../../compiler/cache-dir.js';
import { editorConfig } from './entry-points.js';
import { stlFilesOf } from './find-package.js';
import { hashOf, hashOfFile, readGenFolder, writeGenFolder } from './gen-folder.js';

const READ_ONLY = ['EACCES', 'EPERM', 'EROFS'];

/** What was generated for a package, and from what. */
export interface Generated {
  readonly fingerprint: string;
  /** The names of the generated TypeScript files. */
  readonly modules: readonly string[];
  /** Every file that the compiler read, and its STL package. */
  readonly inputs: readonly { readonly path: string; readonly package: string }[];
  readonly warnings: readonly Diagnostic[];
}

/**
 * Brings a package's generated code up to date, and says where it is: in gen/, or in the cache if the package is
 * read-only. It covers the imported STL too, so it stands alone. `others` are the packages whose STL it may import.
 */
export async function generatePackage(
  root: string,
  others: readonly string[],
): Promise<Generated & { folder: string }> {
  const own = [...stlFilesOf(root), ...layoutFiles(join(root, 'fom'))];
  const sources = { files: own, importDirs: [root, ...others].flatMap(importDirsOf) };
  const folders = [join(root, 'gen'), cacheDir('gen', `${basename(root)}-${hashOf(root)}`)];
  for (const folder of folders) {
    const last = readGenFolder<Generated>(folder);
    if (Array.isArray(last?.inputs) && last.fingerprint === fingerprintOf(sources, last.inputs))
      return { ...last, folder };
  }
  const { generated, files } = await generate(sources);
  for (const folder of folders) {
    try {
      writeGenFolder(folder, files, generated);
      return { ...generated, folder };
    } catch (error) {
      if (!READ_ONLY.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
  // A container often has no home folder that it can write to.
  const folder = mkdtempSync(join(tmpdir(), 'sen-gen-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  writeGenFolder(folder, files, generated);
  return { ...generated, folder };
}

interface Sources {
  readonly files: string[];
  readonly importDirs: string[];
}

function importDirsOf(root: string): string[] {
  return [root, join(root, 'stl'), join(root, 'fom')];
}

// The compiler is slow to load, so a run whose inputs did not change never gets here.
async function generate(sources: Sources): Promise<{ generated: Generated; files: Map<string, string> }> {
  const { compileStl, emitTypeScript } = await import('../../compiler/index.js');
  const compiled = compileStl(sources.files, { importDirs: sources.importDirs });
  const { specs, diagnostics, files: inputs } = compiled;
  if (hasErrors(diagnostics)) throw new DiagnosticsError(diagnostics);
  const fingerprint = fingerprintOf(sources, inputs);
  const files = specs.length > 0 ? await emitTypeScript(specs) : new Map<string, string>();
  const generated = { fingerprint, modules: [...files.keys()], inputs, warnings: diagnostics };
  return { generated, files: files.set('tsconfig.json', editorConfig()) };
}

// An import can come to mean another file while every file stays the same, so where each leads counts too.
function fingerprintOf({ files, importDirs }: Sources, inputs: Generated['inputs']): string {
  const states = inputs
    .filter(({ path }) => !isXmlPath(path))
    .map(({ path }) => {
      const hash = hashOfFile(path);
      return hash && [hash, importsOf(path).map((name) => targetOf(name, ['.', dirname(path), ...importDirs]))];
    });
  // A module or a mapping joins a FOM just by lying in its folders.
  const modules = inputs.filter((input) => isXmlPath(input.path) && input.package !== '');
  const layouts = new Set(modules.map(({ path }) => dirname(dirname(path))));
  const fomStates = [...layouts].flatMap(layoutFiles).map((path) => [path, hashOfFile(path)]);
  return hashOf(JSON.stringify([GENERATOR_VERSION, editorConfig(), files, states, fomStates]));
}

function importsOf(path: string): string[] {
  const text = decodeText(readFileSync(path));
  return [...text.matchAll(/\bimport\s*(["'])(.*?)\1/g)].map((match) => match[2] as string);
}

function targetOf(name: string, folders: readonly string[]): string | undefined {
  const found = folders.map((folder) => resolve(folder, name.replaceAll('\\', '/'))).find((path) => existsSync(path));
  return found && realpathSync(found);
}
