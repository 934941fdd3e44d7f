import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DiagnosticsError, type SourceFile } from '../../compiler/text/diagnostics.js';
import { readTextFile } from '../../compiler/text/read-text-file.js';
import { SenError } from '../../runtime/types/errors.js';
import { MAX_NESTING, MAX_TEXT_FILE_BYTES } from '../../runtime/types/limits.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Environment } from './environment.js';
import { mergeMaps } from './merge.js';
import { childOf, describe, filterKeys, isNothing, itemsOf, textOf, type ConfigNode, type MapNode } from './nodes.js';
import { nodeOfData } from './object-nodes.js';
import { parseYaml } from './parse-yaml.js';
import type { Problems } from './problems.js';

/** A YAML file's path or `file:` URL, or an object with what such a file would hold. */
export type ConfigSource = string | URL | Readonly<Record<string, unknown>>;

/** How a configuration is read. */
export interface ReadOptions {
  /** For an object, the folder that its includes and packages are looked for from. The default is the working directory. */
  readonly configDir?: string;
  /** The variables of `@env`. The default is `process.env`. */
  readonly env?: Environment;
}

/** A configuration with its includes merged in, not checked yet. */
export interface MergedConfig {
  readonly root: MapNode;
  readonly configDir: string;
  /** The `appName` if the configuration gives none. */
  readonly defaultAppName: string;
}

/** Reads a configuration and all that it includes. It throws if a file is missing or malformed, as checks would mislead. */
export function readConfig(
  source: ConfigSource,
  options: ReadOptions,
  problems: Problems,
  onFile?: (path: string) => void,
): MergedConfig {
  const given = source instanceof URL ? fileURLToPath(source) : source;
  const topDir = typeof given === 'string' ? dirname(given) : (options.configDir ?? '.');
  const reader = new IncludeReader(topDir, options.env ?? process.env, problems);
  reader.onFile = onFile;
  const root =
    typeof given === 'string'
      ? reader.readFile(openTopFile(given), 0)
      : reader.withIncludes(nodeOfData(given, problems), topDir, 0);
  if (!reader.isComplete) problems.conclude();
  return { root, configDir: resolve(topDir), defaultAppName: typeof given === 'string' ? parse(given).name : 'sen' };
}

const EMPTY: MapNode = { kind: 'map', place: { path: '' }, entries: new Map() };

class IncludeReader {
  isComplete = true;
  /** Hears of each file that is read. */
  onFile: ((path: string) => void) | undefined;
  readonly #topDir: string;
  readonly #env: Environment;
  readonly #problems: Problems;
  readonly #seen = new Set<string>();

  constructor(topDir: string, env: Environment, problems: Problems) {
    this.#topDir = topDir;
    this.#env = env;
    this.#problems = problems;
  }

  readFile(file: SourceFile, depth: number): MapNode {
    this.#seen.add(identityOf(file.path));
    this.onFile?.(file.path);
    const root = parseYaml(file, this.#env, this.#problems);
    if (!root) this.isComplete = false;
    return root ? this.withIncludes(root, dirname(file.path), depth) : EMPTY;
  }

  withIncludes(root: ConfigNode, folder: string, depth: number): MapNode {
    if (isNothing(root)) return EMPTY;
    if (root.kind !== 'map') return this.#fail(root, `expected keys such as load and build, got ${describe(root)}`);
    const included = itemsOf(childOf(root, 'include')).map((item) => this.#include(item, folder, depth + 1));
    return [...included, filterKeys(root, (key) => key !== 'include')].reduce(mergeMaps);
  }

  #include(item: ConfigNode, folder: string, depth: number): MapNode {
    const name = textOf(item)?.replaceAll('\\', '/'); // A path that was written on Windows works everywhere.
    if (!name) return this.#fail(item, `expected the path of a file to include, got ${describe(item)}`);
    if (depth > MAX_NESTING) return this.#fail(item, `includes nest deeper than the limit of ${MAX_NESTING} levels`);
    const candidates = isAbsolute(name) ? [name] : [join(folder, name), join(this.#topDir, name)];
    const path = candidates.find((candidate) => existsSync(candidate));
    if (path === undefined)
      return this.#fail(item, `cannot find the included file "${name}".${nearestFile(candidates)}`);
    if (this.#seen.has(identityOf(path))) return EMPTY;
    let file;
    try {
      file = readTextFile(path, MAX_TEXT_FILE_BYTES);
    } catch (error) {
      if (!(error instanceof DiagnosticsError)) throw error;
      return this.#fail(item, error.diagnostics.map(({ message }) => message).join('\n'));
    }
    return this.readFile(file, depth);
  }

  #fail(node: ConfigNode, message: string): MapNode {
    this.#problems.error(node.place, message);
    this.isComplete = false;
    return EMPTY;
  }
}

function openTopFile(path: string): SourceFile {
  if (existsSync(path)) return readTextFile(path, MAX_TEXT_FILE_BYTES);
  throw new SenError('not-found', `cannot find the configuration "${path}".${nearestFile([path])}`);
}

// A pipe, such as a shell's `<(...)`, has no real path.
function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

function nearestFile(paths: readonly string[]): string {
  const neighbours = paths.flatMap((path) => {
    try {
      return readdirSync(dirname(path));
    } catch {
      return [];
    }
  });
  return didYouMean(basename(paths[0] ?? ''), neighbours);
}
