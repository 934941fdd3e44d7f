import { basename, join, sep } from 'node:path';
import type { Diagnostic } from '../../compiler/text/diagnostics.js';
import type { ScriptLoader } from '../../runtime/kernel/plan.js';
import { packageOf, type Type } from '../../runtime/types/descriptors.js';
import type { BuiltinPackage } from '../builtin-packages.js';
import { installDir } from '../install-dir.js';
import { CodeLoader } from './code-loader.js';
import { entryOf, findPackage } from './find-package.js';
import { generatePackage, type Generated } from './generate-package.js';
import {
  componentOf,
  exportedClasses,
  plainClasses,
  typesOf,
  type PackageClass,
  type PackageComponent,
} from './package-contents.js';

/** A package whose code has been generated and run. */
export interface LoadedPackage {
  /** The name that it was asked for by. */
  readonly name: string;
  /** Its folder. A built-in package has none. */
  readonly root?: string;
  /** Its own types, and those that it imports. */
  readonly types: Type[];
  /** What can be instantiated, by every name that it has. */
  readonly classes: Map<string, PackageClass>;
  readonly component?: PackageComponent;
}

/** Finds, generates and loads the packages of one configuration. Each package's code runs once. */
export class PackageLoader {
  /** What the compiler had to say about the packages loaded so far. */
  readonly warnings: Diagnostic[] = [];
  /** Loads single files, which share their modules with the packages. */
  readonly scripts: ScriptLoader = {
    load: (path) => this.#code.reload(path),
    statementsOf: (path) => this.#code.statementsOf(path),
  };
  readonly #configDir: string;
  readonly #roots = new Set<string>();
  readonly #generated = new Map<string, Promise<Generated & { folder: string }>>();
  #codeLoader: CodeLoader | undefined;

  constructor({ configDir }: { readonly configDir: string }) {
    this.#configDir = configDir;
  }

  /** The folder of a package, or a built-in one. From now on, the packages that are loaded may import its STL. Throws 'not-found'. */
  find(name: string): string | BuiltinPackage {
    const found = findPackage(name, this.#configDir);
    if (typeof found === 'string') this.#roots.add(found);
    return found;
  }

  /** Loads packages, in the order given. Throws 'not-found', or 'invalid-file' for a fault in their STL or code. */
  async load(names: readonly string[]): Promise<LoadedPackage[]> {
    const found = names.map((name) => ({ name, source: this.find(name) }));
    // One package's code may import another's, so all are generated before any runs.
    for (const { name, source } of found) {
      if (typeof source === 'string') await this.#generateOnce(source);
      else this.#code.provide(name, await source.code());
    }
    const loaded = [];
    for (const { name, source } of found) {
      if (typeof source === 'string') loaded.push(this.#run(name, source, await this.#generateOnce(source)));
      else loaded.push(await loadBuiltin(name, source));
    }
    return loaded;
  }

  // A configuration with no packages does not wait for jiti to load.
  get #code(): CodeLoader {
    return (this.#codeLoader ??= new CodeLoader());
  }

  #generateOnce(root: string): Promise<Generated & { folder: string }> {
    const generated = this.#generated.get(root) ?? this.#generate(root);
    this.#generated.set(root, generated);
    return generated;
  }

  async #generate(root: string): Promise<Generated & { folder: string }> {
    const generated = await generatePackage(root, this.#othersThan(root));
    this.#code.setGenFolder(root, generated.folder);
    const isNew = (warning: Diagnostic): boolean => !this.warnings.some((known) => sameDiagnostic(known, warning));
    this.warnings.push(...generated.warnings.filter(isNew));
    return generated;
  }

  #othersThan(root: string): string[] {
    return [...this.#roots].filter((other) => other !== root);
  }

  #run(name: string, root: string, { folder, modules, inputs }: Generated & { folder: string }): LoadedPackage {
    const generated = modules.map((file) => this.#code.load(join(folder, file)));
    const entry = entryOf(root);
    const code = entry ? this.#code.load(entry) : {};
    const types = typesOf(generated);

    // Another package's classes are left to it, as it may export its own code under the same name.
    const others = [...this.#othersThan(root), installDir];
    const foreign = others.flatMap((other) => [join(other, 'stl') + sep, join(other, 'fom') + sep]);
    const ownInputs = inputs.filter(({ path }) => !foreign.some((prefix) => path.startsWith(prefix)));
    const ownPackages = new Set(ownInputs.map((input) => input.package));
    const isOwn = (type: Type): boolean => ownPackages.has(packageOf(type.name));
    const plain = plainClasses(generated).filter(([, { type }]) => isOwn(type));
    const classes = new Map([...plain, ...exportedClasses(code, basename(name))]);
    return { name, root, types, classes, component: componentOf(code, types.filter(isOwn)) };
  }
}

async function loadBuiltin(name: string, builtin: BuiltinPackage): Promise<LoadedPackage> {
  const [code, generated] = await Promise.all([builtin.code(), Promise.all(builtin.types())]);
  const classes = new Map([...plainClasses(generated), ...exportedClasses(code, name)]);
  return { name, types: typesOf(generated), classes };
}

function sameDiagnostic(a: Diagnostic, b: Diagnostic): boolean {
  return a.message === b.message && a.file?.path === b.file?.path && a.offset === b.offset;
}
