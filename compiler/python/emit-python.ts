import { linkTypes } from '../../runtime/types/link-types.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { writeConfigModule } from './config-classes.js';
import { CONFIG_SUPPORT } from './config-support.js';
import { placeTypes } from './names.js';
import { Scope } from './scope.js';
import { SCRIPT_SUPPORT } from './script-support.js';
import { writeRunningModule, writeStub } from './stubs.js';
import { fileText, quoted } from './text.js';

/**
 * Generates a Python package that runs on the standard library alone, by relative path: the types of each STL package,
 * and under config/ the dataclasses that write a configuration. `specs` must hold every type that they use.
 */
export function emitPython(specs: readonly TypeSpec[]): Map<string, string> {
  const { modules, places } = placeTypes([...linkTypes(specs).values()]);
  const files = new Map([
    ['__init__.py', fileText([])],
    ['_support.py', fileText([[SCRIPT_SUPPORT]])],
    ['config/__init__.py', exporting(['Component', 'Config', 'ObjectConfig'])],
    ['config/_support.py', fileText([[CONFIG_SUPPORT]])],
  ]);
  for (const [module, types] of modules) {
    files.set(`${module}.pyi`, writeStub(types, new Scope(module, places)));
    files.set(`${module}.py`, writeRunningModule(types, new Scope(module, places)));
    files.set(`config/${module}.py`, writeConfigModule(types, new Scope(module, places)));
  }
  return files;
}

function exporting(names: readonly string[]): string {
  return fileText([[`from ._support import ${names.join(', ')}`], [`__all__ = [${names.map(quoted).join(', ')}]`]]);
}
