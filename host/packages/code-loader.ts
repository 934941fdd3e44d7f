import { createRequire } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import type * as JitiModule from 'jiti';
import type { Jiti, ModuleCache, TransformOptions } from 'jiti';
import { cacheDir } from '../../compiler/cache-dir.js';
import { withCodeCache } from '../../compiler/code-cache.js';
import { runningPart } from '../../compiler/emit/types-only.js';
import { DiagnosticsError, type SourceFile } from '../../compiler/text/diagnostics.js';
import { readTextFile } from '../../compiler/text/read-text-file.js';
import { runningModules } from './entry-points.js';
import { loadFailure } from './load-failure.js';

const MAX_SOURCE_BYTES = 256 * 1024 * 1024;
const SYNTAX_ERROR = 'exports.__JITI_ERROR__ = ';
const MODULE_WORD = /\b(?:(?:require|jitiImport)\(|module\.exports\b|exports[.,])/;
const RELATIVE_IMPORT = /\b(require|jitiImport)\((["'])(\.\.?\/[^"'\n]+)\2\)/g;

/** What a module exports. */
export type Exports = Readonly<Record<string, unknown>>;

/** Runs users' TypeScript and JavaScript as it is, with `sen-ts` standing for the running copy. */
export class CodeLoader {
  // Node's own module cache stays out of it, so that a later loader in this process sees edited files.
  readonly #modules: ModuleCache = {};
  readonly #genFolders = new Map<string, string>();
  readonly #provided = runningModules();
  readonly #translator: Jiti;
  readonly #runner: Jiti;

  constructor() {
    const { createJiti } = withCodeCache(() => createRequire(import.meta.url)('jiti') as typeof JitiModule);
    // jiti's default interop puts a Proxy around every module, which makes hot loops many times slower.
    const shared = { interopDefault: false, moduleCache: false, tryNative: false };
    this.#translator = createJiti(import.meta.url, { ...shared, fsCache: cacheDir('code') });
    this.#runner = createJiti(import.meta.url, {
      ...shared,
      fsCache: false,
      virtualModules: this.#provided,
      transform: (options) => ({ code: this.#translate(options) }),
    });
  }

  /** Says where the files are that a package's code imports from its gen/. */
  setGenFolder(root: string, folder: string): void {
    this.#genFolders.set(join(root, 'gen'), folder);
  }

  /** Lets code import a module that is already running, by that name. */
  provide(name: string, exports: Exports): void {
    this.#provided[name] = exports;
  }

  /** Runs a file, once. Throws 'invalid-file' if it or a file that it imports fails. */
  load(path: string): Exports {
    const filename = this.#runner.resolve(path);
    const cache = this.#modules;
    if (cache[filename]) return cache[filename].exports as Exports;
    try {
      // `jiti.import` would hand ES modules to Node, which may find another installed copy of sen-ts.
      return this.#runner.evalModule('', { filename, cache, async: false, forceTranspile: true }) as Exports;
    } catch (error) {
      const unfinished = Object.keys(cache).filter((name) => !cache[name]?.loaded);
      for (const name of unfinished) delete cache[name];
      throw loadFailure(error, unfinished.at(-1) ?? filename);
    }
  }

  /** Like `load`, but it runs a file again that has run before. What that imports stays as it is. */
  reload(path: string): Exports {
    delete this.#modules[this.#runner.resolve(path)];
    return this.load(path);
  }

  /** The JavaScript of a file that neither imports nor exports, and undefined for any other. */
  statementsOf(path: string): string | undefined {
    const code = this.#translate({ filename: path, source: '', async: true });
    return MODULE_WORD.test(code) ? undefined : code.replace(/^"use strict";/, '');
  }

  #translate(options: TransformOptions): string {
    const file = readTextFile(options.filename as string, MAX_SOURCE_BYTES);
    const isGenerated = [...this.#genFolders.values()].includes(dirname(resolve(file.path)));
    const source = isGenerated ? runningPart(file.text) : file.text;
    const ts = options.ts || /\.[cm]?ts$/i.test(file.path);
    // The translation keeps every statement on its line, so stack traces need no source maps.
    // jiti loads Babel only for a file whose translation it has not kept.
    // Here interop only gives a CommonJS or built-in module its default export, and makes no Proxy.
    const code = withCodeCache(() => this.#translator.transform({ ...options, source, ts, interopDefault: true }));
    if (code.startsWith(SYNTAX_ERROR)) throw syntaxError(file, code.slice(SYNTAX_ERROR.length));
    return code.replace(RELATIVE_IMPORT, (whole, call: string, _quote, specifier: string) => {
      const target = resolve(dirname(file.path), specifier);
      const folder = this.#genFolders.get(dirname(target));
      if (folder === undefined || extname(target) === '.json') return whole;
      const name = target.slice(dirname(target).length).replace(/(\.[jt]s)?$/, '.ts');
      return `${call}(${JSON.stringify(join(folder, name))})`;
    });
  }
}

function syntaxError(file: SourceFile, report: string): DiagnosticsError {
  const { line, column, message } = JSON.parse(report) as { line: number; column: number; message: string };
  const linesBefore = file.text.split(/(?<=[\n\u2028\u2029])/).slice(0, Math.max(line - 1, 0));
  const offset = linesBefore.join('').length + column;
  return new DiagnosticsError([{ severity: 'error', message: message.trim(), file, offset, length: 1 }]);
}
