import { spawnSync } from 'node:child_process';
import type { TestContext } from 'vitest';
import { requires } from './requirements.js';

const found = new Map<string, string | undefined>();

/** The path of a Python 3.9 or later that has these modules. Debian's own may not be the first on PATH. */
export function requirePython(context: Pick<TestContext, 'skip'>, ...modules: string[]): string {
  const key = modules.join(', ');
  if (!found.has(key)) {
    const check = `import sys, importlib.util as u
assert sys.version_info >= (3, 9) and all(map(u.find_spec, sys.argv[1:]))
print(sys.executable, end="")`;
    const tried = [process.env.SEN_PYTHON, '/usr/bin/python3', 'python3', 'python'].filter(Boolean);
    let path: string | undefined;
    for (const command of tried) path ||= spawnSync(command, ['-c', check, ...modules], { encoding: 'utf8' }).stdout;
    found.set(key, path || undefined);
  }
  requires(context, found.get(key) !== undefined, `Python 3.9 or later${key && ` with ${key}`}`);
  return found.get(key)!;
}
