import { SenError } from '../../runtime/types/errors.js';
import { linkTypes } from '../../runtime/types/link-types.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import type { Compilation } from '../compilation.js';
import { breakCircles } from '../stl/circles.js';
import { hasErrors, type Diagnostic } from '../text/diagnostics.js';
import { addInteractions, addObjectClasses, mergeClasses, transportsOf } from './classes.js';
import { addDataTypes } from './data-types.js';
import { Mapper } from './mappings.js';
import { grouped } from './module.js';
import { inDependencyOrder } from './order.js';
import { Sources } from './sources.js';
import { TypeTable } from './type-table.js';

/** What `compileFom` reads besides the modules. */
export interface FomOptions {
  /** Files that turn interactions into events and methods. */
  readonly mappings?: readonly string[];
}

/**
 * Compiles HLA FOMs. Each folder holds the modules of one package, or else such folders with mappings beside them.
 * It throws nothing: every problem is among the diagnostics.
 */
export function compileFom(folders: readonly string[], { mappings = [] }: FomOptions = {}): Compilation {
  const sources = new Sources();
  for (const folder of folders) sources.addFolder(folder);
  for (const path of mappings) sources.addMapping(path);
  return compile(sources);
}

/** Compiles the FOMs that these XML files are part of, as one. */
export function compileImportedFom(paths: readonly string[]): Compilation {
  const sources = new Sources();
  for (const path of paths) sources.addImport(path);
  return compile(sources);
}

function compile(sources: Sources): Compilation {
  const { diagnostics, files } = sources;
  // What an unreadable module declares would only be reported as missing.
  const specs = hasErrors(diagnostics) || files.length === 0 ? [] : specsOf(sources);
  return { specs: hasErrors(diagnostics) ? [] : specs, diagnostics: inReadingOrder(diagnostics), files };
}

function specsOf(sources: Sources): TypeSpec[] {
  const modules = inDependencyOrder(sources.modules);
  const table = new TypeTable(modules, sources.report);
  // Where names clash, a class keeps its own, and then a data type.
  const classes = mergeClasses(modules, 'objects', table);
  for (const [first] of table.declared.values()) table.nameOf(first);
  const interactionClasses = mergeClasses(modules, 'interactions', table);

  const transports = transportsOf(modules);
  addObjectClasses(classes, transports, table);
  const interactions = addInteractions(interactionClasses, transports, table);
  const mappings = sources.mappings.toSorted((a, b) => (a.file.path < b.file.path ? -1 : 1));
  new Mapper(classes, interactions, table).apply(mappings);
  addDataTypes(table);
  table.reportUnresolved();

  breakCircles(table.specs, ({ name }, message) => {
    const at = table.places.get(name);
    if (at) table.report(at, 'name', message);
    else sources.diagnostics.push({ severity: 'error', message });
  });
  const specs = [...table.specs.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  try {
    if (!hasErrors(sources.diagnostics)) linkTypes(specs);
  } catch (error) {
    if (!(error instanceof SenError)) throw error;
    sources.diagnostics.push({ severity: 'error', message: error.message });
  }
  return specs;
}

function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const byFile = grouped(diagnostics, ({ file }) => file?.path ?? '');
  return [...byFile.values()].flatMap((own) => own.sort((a, b) => (a.offset ?? 0) - (b.offset ?? 0)));
}
