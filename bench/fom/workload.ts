import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CHECKOUT } from '../processes.js';
import type { Contender, Workload } from '../workload.js';

const LAYOUT = join(CHECKOUT, '..', 'shared', 'fom', 'sen-layout');
const AIRCRAFT = { class: 'rpr.Aircraft', entityType: {}, alternateEntityType: {}, entityIdentifier: {} };
const CONFIG = {
  build: [
    {
      name: 'sky',
      group: 3,
      freqHz: 10,
      imports: ['hla_fom'],
      objects: [{ name: 'a', bus: 'local.sky', ...AIRCRAFT }],
    },
  ],
};
const RUN = ['run', 'config.yaml', '--start-stop'];

// Runs the commands in a fresh folder with an empty cache, and times the last. A command that fails throws.
function secondsOfLast(...commands: string[][]): Contender {
  return async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'sen-bench-'));
    const env = { ...process.env, XDG_CACHE_HOME: join(cwd, 'cache') };
    try {
      cpSync(LAYOUT, join(cwd, 'hla_fom', 'fom'), { recursive: true });
      writeFileSync(join(cwd, 'config.yaml'), JSON.stringify(CONFIG));
      let start = 0;
      for (const args of commands) {
        start = performance.now();
        await promisify(execFile)(process.execPath, [join(CHECKOUT, 'bin', 'sen.js'), ...args], { cwd, env });
      }
      return (performance.now() - start) / 1000;
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  };
}

/** Compiles and loads RPR, NETN v3 and Link 16 as Sen's examples lay them out: 28 files of 2 MB. */
export const fom: Workload = {
  name: 'fom',
  unit: 'seconds for the whole command',
  missing: existsSync(LAYOUT) ? undefined : '../shared/fom/sen-layout',
  contenders: {
    'sen check': secondsOfLast(['check', '-d', 'hla_fom/fom']),
    'sen generate': secondsOfLast(['generate', 'ts', 'fom', '-d', 'hla_fom/fom', '-o', 'out']),
    'first sen run': secondsOfLast(RUN),
    'second sen run': secondsOfLast(RUN, RUN),
  },
};
