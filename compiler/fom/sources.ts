import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Compilation } from '../compilation.js';
import { DiagnosticsError, type Diagnostic, type SourceFile } from '../text/diagnostics.js';
import { isFolder, packageFoldersIn, xmlFilesIn } from './layout.js';
import { readModule, type Module } from './module.js';
import { packageName } from './names.js';
import { parseElements, rangeOf, readXmlText, type Element, type Report } from './xml.js';

const MODULE_TAG = /<([\w.-]+:)?objectModel[\s>/]/;
const MAPPING_TAG = /<([\w.-]+:)?senMapping[\s>/]/;

/** Finds and reads the modules and the mappings of one compilation, each once. */
export class Sources {
  readonly modules: Module[] = [];
  readonly mappings: Element[] = [];
  readonly files: Compilation['files'] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly #seen = new Set<string>();
  readonly #layouts = new Set<string>();
  readonly #texts = new Map<string, SourceFile>();

  readonly report: Report = (at, key, message, severity = 'error') =>
    void this.diagnostics.push({ severity, message, ...rangeOf(at, key) });

  /** A folder of modules, or a layout of such folders. */
  addFolder(folder: string): void {
    if (!isFolder(folder)) {
      const reason = existsSync(folder)
        ? 'it is a file. Name the folder that holds the modules.'
        : 'there is no such folder';
      this.#refuse(`cannot read ${folder}: ${reason}`);
    } else if (!this.#holdsModules(folder) && packageFoldersIn(folder).some((inner) => this.#holdsModules(inner))) {
      this.#addLayout(folder);
    } else {
      const count = this.diagnostics.length;
      this.#addPackage(folder);
      const isExplained = this.diagnostics.slice(count).some(({ severity }) => severity === 'error');
      if (!isExplained && !this.#holdsModules(folder)) this.#refuse(`${folder} holds no FOM module (*.xml)`);
    }
  }

  /** A module, with the rest of its folder, the folders beside that, and the mappings beside those. */
  addImport(path: string): void {
    if (this.#mentions(path, MODULE_TAG)) {
      this.#addPackage(dirname(path));
      this.#addLayout(dirname(dirname(resolve(path))));
    } else if (this.#mentions(path, MAPPING_TAG)) this.#addLayout(dirname(path));
    else if (this.#holdsModules(dirname(path))) this.#addPackage(dirname(path));
    else {
      const root = this.#parse(path);
      if (root) this.report(root, '', `expected a FOM module, which begins with <objectModel>, got <${root.tag}>`);
    }
  }

  addMapping(path: string): void {
    const root = this.#parse(path, 'mapping');
    if (root?.tag === 'senMapping') {
      this.mappings.push(root);
      this.files.push({ path: resolve(path), package: '' });
    } else if (root) this.report(root, '', `expected a mapping, which begins with <senMapping>, got <${root.tag}>`);
  }

  // Nobody named these files, so XML of other kinds is passed over.
  #addLayout(root: string): void {
    if (this.#layouts.has(resolve(root))) return;
    this.#layouts.add(resolve(root));
    for (const folder of packageFoldersIn(root)) {
      if (this.#holdsModules(folder)) this.#addPackage(folder);
      else for (const path of xmlFilesIn(folder)) this.#passOver(path);
    }
    for (const path of xmlFilesIn(root)) {
      if (this.#mentions(path, MAPPING_TAG)) this.addMapping(path);
      else this.#passOver(path);
    }
  }

  // A file that is empty or unreadable may well have been meant as a module or a mapping.
  #passOver(path: string): void {
    const warn = (message: string) => this.diagnostics.push({ severity: 'warning', message });
    try {
      if (this.#read(path).text.trim() === '') warn(`${path} is empty, so it is left out`);
    } catch (error) {
      if (!(error instanceof DiagnosticsError)) throw error;
      for (const { message } of error.diagnostics) warn(message);
    }
  }

  #addPackage(folder: string): void {
    const name = packageName(basename(resolve(folder)));
    for (const path of xmlFilesIn(folder)) {
      // A mapping may be kept with the modules, and is used only if it is named.
      if (!this.#mentions(path, MODULE_TAG) && this.#mentions(path, MAPPING_TAG)) continue;
      const root = this.#parse(path);
      if (root?.tag === 'objectModel') {
        this.modules.push(readModule(root, name, this.report));
        this.files.push({ path: resolve(path), package: name });
      } else if (root)
        this.report(root, '', `this file is left out: a FOM module begins with <objectModel>`, 'warning');
    }
  }

  #holdsModules(folder: string): boolean {
    return xmlFilesIn(folder).some((path) => this.#mentions(path, MODULE_TAG));
  }

  #mentions(path: string, tag: RegExp): boolean {
    try {
      return tag.test(this.#read(path).text);
    } catch (error) {
      if (error instanceof DiagnosticsError) return false;
      throw error;
    }
  }

  #read(path: string): SourceFile {
    if (!this.#texts.has(path)) this.#texts.set(path, readXmlText(path));
    return this.#texts.get(path)!;
  }

  #parse(path: string, role: 'module' | 'mapping' = 'module'): Element | undefined {
    const key = `${role} ${existsSync(path) ? realpathSync.native(path) : resolve(path)}`;
    if (this.#seen.has(key)) return undefined;
    this.#seen.add(key);
    try {
      return parseElements(this.#read(path));
    } catch (error) {
      if (!(error instanceof DiagnosticsError)) throw error;
      this.diagnostics.push(...error.diagnostics);
      return undefined;
    }
  }

  #refuse(message: string): void {
    this.diagnostics.push({ severity: 'error', message });
  }
}
