import type { TypeSpec } from '../../runtime/types/specs.js';

/** Generates one TypeScript file for each STL package, by file name. `specs` must hold every type that they use. */
export async function emitTypeScript(specs: readonly TypeSpec[]): Promise<Map<string, string>> {
  // ts-morph is slow to load.
  const { writeModules } = await import('./write-modules.js');
  return writeModules(specs);
}
