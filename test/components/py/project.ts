import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { checkout, tempFolder, type Files } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { startSen, type RunOptions } from '../../support/sen.js';

export const SIM = `build: [{ name: sim, freqHz: 50, imports: [demo], objects: [{ name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }] }]`;

/** An environment with a Python, and the packages of the examples. */
export function pythonEnv(context: TestContext, env: RunOptions['env'] = {}): RunOptions['env'] {
  const SEN_PATH = join(checkout, 'examples', 'packages');
  return { SEN_PYTHON: requirePython(context), SEN_PATH, PYTHONPATH: undefined, ...env };
}

/** Starts the `config.yaml` of these files, from another folder. Its stdin stays open. */
export function startProject(context: TestContext, files: Files, args: string[] = [], env?: RunOptions['env']) {
  return startSen(['run', join(tempFolder(files), 'config.yaml'), ...args], { env: pythonEnv(context, env) });
}

/** Starts `script` in a py component at 50 Hz. */
export function startScript(context: TestContext, script: string, settings = '', more = '') {
  const config = `load: [{ name: py, module: script, freqHz: 50, ${settings} }]\n${more}`;
  return startProject(context, { 'config.yaml': config, 'script.py': script });
}
