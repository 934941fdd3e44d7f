import { existsSync, realpathSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { breakingChanges, type BreakingChange } from '../../compiler/breaking-changes.js';
import { isFolder, layoutFiles } from '../../compiler/fom/layout.js';
import { compileFom, type Compilation } from '../../compiler/index.js';
import { compileStl } from '../../compiler/stl/compile-stl.js';
import { DiagnosticsError, hasErrors } from '../../compiler/text/diagnostics.js';
import { packageOf } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { stlFilesIn } from '../packages/find-package.js';
import type { SourceOptions } from './compiling.js';

/** The breaking changes since the earlier version, in `folder`, of what the command line names. */
export function changesSince(folder: string, options: SourceOptions, current: Compilation): BreakingChange[] {
  if (!isFolder(folder)) throw new SenError('not-found', `--against needs a folder, and ${folder} is none`);
  const old = options.directory ? compileOldFom(folder, options) : compileOldStl(folder, options);
  if (hasErrors(old.diagnostics)) throw new DiagnosticsError(old.diagnostics);

  // A check against the wrong folder must not pass for a check that found nothing.
  const oldPaths = new Set(old.files.map(({ path }) => realpathSync(path)));
  if (current.files.every(({ path }) => oldPaths.has(realpathSync(path))))
    throw new SenError('invalid-file', `${folder} holds the very files that were checked, not an earlier version`);
  const inFolder = old.files.filter(({ path }) => resolve(path).startsWith(join(resolve(folder), sep)));
  const ownPackages = new Set(inFolder.map((file) => file.package));
  const isOwn = (name: string): boolean => ownPackages.has(packageOf(name));
  if (!current.specs.some(({ name }) => isOwn(name)))
    throw new SenError('not-found', `${folder} has none of the packages that were checked`);
  return breakingChanges(old.specs, current.specs, isOwn);
}

function compileOldFom(folder: string, { mapping = [] }: SourceOptions): Compilation {
  // A mapping lies beside the folders of modules, and `folder` may be one of those.
  const mappings = mapping.flatMap(
    (path) => [folder, join(folder, '..')].map((dir) => join(dir, basename(path))).find(existsSync) ?? [],
  );
  return compileFom([folder], { mappings });
}

function compileOldStl(folder: string, { import: shared = [] }: SourceOptions): Compilation {
  const ownStl = join(folder, 'stl');
  const files = [...stlFilesIn(isFolder(ownStl) ? ownStl : folder), ...layoutFiles(join(folder, 'fom'))];
  if (files.length === 0) throw new SenError('not-found', `${folder} has no STL files`);
  // With the working directory first, as for other commands, the old files would import the new ones.
  const importDirs = [ownStl, join(folder, 'fom'), ...shared.map((dir) => resolve(folder, dir)), ...shared, '.'];
  return compileStl(files, { importDirs, workingDir: folder });
}
