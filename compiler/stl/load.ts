import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { MAX_TEXT_FILE_BYTES } from '../../runtime/types/limits.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Compilation } from '../compilation.js';
import { compileImportedFom } from '../fom/compile-fom.js';
import { isXmlPath } from '../fom/layout.js';
import { DiagnosticsError, hasErrors, type SourceFile } from '../text/diagnostics.js';
import { readTextFile } from '../text/read-text-file.js';
import { parseStl } from './parse.js';
import type { Report, Syntax, Word } from './syntax.js';

/** Where imports come from. */
export interface LoadOptions {
  /** Searched after the working directory and the importing file's own folder. */
  readonly importDirs?: readonly string[];
  /** Searched in place of the working directory. */
  readonly workingDir?: string;
  /** The folder that holds the built-in `stl/`, which is searched last. By default, that of this copy of sen-ts. */
  readonly builtinDir: string;
}

/** A parsed STL file. */
export interface Unit {
  readonly file: SourceFile;
  readonly package: string;
  readonly syntax: Syntax;
  readonly report: Report;
  /** One of its imports could not be read, so a name that seems unknown may well exist. */
  incomplete: boolean;
}

/** Reads the files and all that they import, each once. `specs` has the ready-made types of imported XML. */
export function load(paths: readonly string[], options: LoadOptions): Compilation & { units: Unit[] } {
  const result: Omit<ReturnType<typeof load>, 'specs'> = { units: [], diagnostics: [], files: [] };
  const xmlPaths: string[] = [];
  const readable = new Map<string, boolean>();

  function read(path: string, refuse: (message: string) => void): boolean {
    if (isXmlPath(path)) return xmlPaths.push(path) > 0;
    const key = isFile(path) ? realpathSync.native(path) : resolve(path);
    if (!readable.has(key)) readable.set(key, readStl(path, refuse));
    return readable.get(key)!;
  }

  function readStl(path: string, refuse: (message: string) => void): boolean {
    let file: SourceFile;
    try {
      file = readTextFile(path, MAX_TEXT_FILE_BYTES);
    } catch (error) {
      if (!(error instanceof DiagnosticsError)) throw error;
      for (const { message } of error.diagnostics) refuse(message);
      return false;
    }
    const report: Report = ({ offset, length }, message, severity = 'error') =>
      void result.diagnostics.push({ severity, message, file, offset, length });
    const syntax = parseStl(file.text, report);
    const unit = { file, syntax, report, package: packageIn(syntax, report), incomplete: false };
    result.units.push(unit);
    result.files.push({ path: resolve(path), package: unit.package });
    return true;
  }

  for (const path of paths) read(path, (message) => result.diagnostics.push({ severity: 'error', message }));
  // The list grows while it is walked.
  for (const unit of result.units) {
    for (const name of unit.syntax.imports) {
      const path = findImport(name, unit, options);
      if (path === undefined || !read(path, (message) => unit.report(name, message))) unit.incomplete = true;
    }
  }
  // Modules add to each other's types, so all FOMs are compiled together.
  const fom = compileImportedFom(xmlPaths);
  if (hasErrors(fom.diagnostics)) for (const unit of result.units) unit.incomplete = true;
  for (const diagnostic of fom.diagnostics) result.diagnostics.push(diagnostic);
  return { ...result, specs: fom.specs, files: result.files.concat(fom.files) };
}

function packageIn({ packages: [name, ...others], declarations: [first] }: Syntax, report: Report): string {
  for (const other of others) report(other, 'a file has only one package');
  if (first && !name) report(first.name, 'a package must be named before the first type, as in "package demo;"');
  if (first && name && name.offset > first.name.offset) report(name, 'the package must be named before the first type');
  return name?.text ?? '';
}

function findImport(name: Word, unit: Unit, options: LoadOptions): string | undefined {
  const { importDirs = [], builtinDir, workingDir = '.' } = options;
  const path = name.text.replaceAll('\\', '/');
  const folders = [workingDir, dirname(unit.file.path), ...importDirs, ...packageFolders(unit.file.path), builtinDir];
  const candidates = isAbsolute(path) ? [path] : folders.map((folder) => join(folder, path));
  const found = candidates.find(isFile);
  if (found !== undefined) return found;
  const neighbours = candidates.flatMap((candidate) => namesIn(dirname(candidate)));
  const hint = didYouMean(basename(path), neighbours) || ' Name the folder that it starts from with -i.';
  unit.report(name, `cannot find "${name.text}".${hint}`);
  return undefined;
}

// A file below a folder `stl` belongs to the package that holds that folder.
function packageFolders(path: string): string[] {
  for (let folder = dirname(resolve(path)); folder !== dirname(folder); folder = dirname(folder)) {
    if (basename(folder) === 'stl') return [dirname(folder), folder, join(dirname(folder), 'fom')];
  }
  return [];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
