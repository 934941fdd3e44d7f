import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { placesOf } from '../../runtime/node/config-path.js';
import { SenError } from '../../runtime/types/errors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { BUILTIN_PACKAGES, type BuiltinPackage } from '../builtin-packages.js';

/** What a configuration in `configDir` means by `name`: a folder's real path, or else a built-in package. Throws 'not-found'. */
export function findPackage(name: string, configDir: string): string | BuiltinPackage {
  const candidates = name.trim() === '' ? [] : candidatesFor(name, resolve(configDir));
  const found = candidates.find(isPackage);
  if (found) return realpathSync(found);
  const builtin = BUILTIN_PACKAGES.get(name);
  if (builtin) return builtin;
  throw new SenError('not-found', `cannot find the package "${name}".${adviceFor(name, candidates)}`);
}

/** The file that holds a package's code, if it has any. */
export function entryOf(root: string): string | undefined {
  return ['index.ts', 'index.js'].map((file) => join(root, 'src', file)).find((path) => kindOf(path) === 'file');
}

/** The STL files of a package, sorted. */
export function stlFilesOf(root: string): string[] {
  return stlFilesIn(join(root, 'stl'));
}

/** The STL files in and below a folder, sorted. Hidden files, which editors and archivers leave behind, do not count. */
export function stlFilesIn(folder: string): string[] {
  const visited = new Set<string>();
  const below = (path: string): string[] => {
    const kind = kindOf(path);
    if (kind !== 'folder') return kind === 'file' && /\.stl$/i.test(path) ? [path] : [];
    const real = realpathSync(path);
    if (visited.has(real)) return [];
    visited.add(real);
    const names = readdirSync(path).filter((name) => !name.startsWith('.'));
    return names.sort().flatMap((name) => below(join(path, name)));
  };
  return below(folder);
}

function candidatesFor(name: string, configDir: string): string[] {
  const asPath = placesOf(name, configDir);
  if (isAbsolute(name) || /^\.\.?([\\/]|$)/.test(name)) return [...new Set(asPath)];
  const upwards = ancestorsOf(configDir);
  const senPath = (process.env.SEN_PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  const itself = (folder: string): string[] => (basename(folder) === name ? [folder] : []);
  return [
    ...new Set([
      ...asPath,
      ...itself(configDir),
      ...upwards.flatMap((folder) => [join(folder, name), join(folder, 'packages', name)]),
      ...senPath.flatMap((folder) => [resolve(folder, name), ...itself(resolve(folder))]),
      ...upwards.map((folder) => join(folder, 'node_modules', name)),
    ]),
  ];
}

function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}

function isPackage(folder: string): boolean {
  return ['stl', 'fom'].some((name) => kindOf(join(folder, name)) === 'folder') || entryOf(folder) !== undefined;
}

function adviceFor(name: string, candidates: readonly string[]): string {
  const folder = candidates.find((path) => kindOf(path) === 'folder');
  if (folder) return ` ${folder} is a folder, but it has no stl/, fom/ or src/index.ts.`;
  const prefix = name.slice(0, name.lastIndexOf(basename(name)));
  const neighbours = [...new Set(candidates.map((path) => dirname(path)))].flatMap(packagesIn);
  const names = [...neighbours.map((neighbour) => prefix + neighbour), ...BUILTIN_PACKAGES.keys()];
  return didYouMean(name, names) || ' Put its folder beside the configuration, under packages/, or on SEN_PATH.';
}

function packagesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => isPackage(join(folder, name)));
  } catch {
    return [];
  }
}

// The search passes through folders that belong to others, so what cannot be looked at counts as absent.
function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  } catch {
    return undefined;
  }
}
