import { statSync } from 'node:fs';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { ScriptLoader } from '../../runtime/kernel/plan.js';
import { placesOf } from '../../runtime/node/config-path.js';
import type { ScriptApi } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { describeValue } from '../../runtime/types/mismatch.js';

const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs', '.cts', '.cjs'];
const HOOKS = ['run', 'update', 'stop'] as const;

/** The functions of a script that its component calls. */
export type Hooks = { readonly [Name in (typeof HOOKS)[number]]?: (api: ScriptApi) => unknown };

/** The file that a name means, from the working directory or else beside the configuration. */
export function findScript(name: string, api: ScriptApi): string {
  const places = placesOf(name, internalsOf(api).configDir);
  const found = places.flatMap((place) => ENDINGS.map((ending) => place + ending)).find(isFile);
  if (found !== undefined) return found;
  throw new SenError('not-found', `there is no script ${JSON.stringify(name)}. Looked for ${places.join(' and ')}`);
}

/** The loader that the host gives to a component that runs a script. */
export function loaderOf(api: ScriptApi): ScriptLoader {
  return internalsOf(api).scripts as ScriptLoader;
}

/** The hooks among a file's exports. */
export function hooksOf(exports: Readonly<Record<string, unknown>>, path: string): Hooks {
  const given = HOOKS.filter((name) => exports[name] !== undefined);
  const wrong = given.find((name) => typeof exports[name] !== 'function');
  if (wrong === undefined) return Object.fromEntries(given.map((name) => [name, exports[name]]));
  throw new SenError(
    'invalid-file',
    `${path}: expected ${wrong} to be a function, got ${describeValue(exports[wrong])}`,
  );
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
