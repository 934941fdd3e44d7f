import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { percentile } from '../measure.js';
import { CHECKOUT, withProcesses } from '../processes.js';
import type { Contender, Workload } from '../workload.js';

const SEN = join(CHECKOUT, 'bin', 'sen.js');
const NODE = 'node -e 0';
const REPEATS = 3;
const COUNTER = { name: 'c1', class: 'demo.CounterImpl', bus: 'bench.start', step: 7 };
const COMPONENT = { name: 'counters', freqHz: 10, imports: ['demo'], objects: [COUNTER] };
const QUIET = { ...COMPONENT, objects: [{ ...COUNTER, class: 'demo.Counter' }] };

/** A package whose object says that it has started. Each revision has other STL and other code. */
function writePackage(folder: string, revision: number): void {
  const files = {
    'empty.yaml': '{}',
    'demo.yaml': JSON.stringify({ build: [COMPONENT] }),
    'demo/stl/demo.stl': `package demo;\nclass Counter { var step : u32 [static]; var value${revision} : u64; }`,
    'demo/src/index.ts': `import { CounterBase } from '../gen/demo.js';
      export class CounterImpl extends CounterBase {
        override registered(): void { console.log('step', this.step, 'revision ${revision}'); }
      }`,
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Times a command, after one run that fills the caches. It must succeed, and print what is expected. */
function timed(args: string[], expected: RegExp, { edited = false, served = false } = {}): Contender {
  return () =>
    withProcesses(async (processes) => {
      const cwd = processes.folder;
      // Extra certificates can double the time of a bare Node, which would flatter every ratio.
      const env = { ...process.env, SEN_RUNTIME_DIR: cwd, NODE_EXTRA_CA_CERTS: undefined };
      writePackage(cwd, 0);
      if (served) processes.kernel({ load: [{ name: 'ether' }], build: [QUIET] });
      const times = [];
      for (let run = 0; run <= (edited ? 1 : REPEATS); run++) {
        if (edited) writePackage(cwd, run);
        const start = performance.now();
        const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, env });
        times.push(performance.now() - start);
        if (!expected.test(stdout)) throw new Error(`${args.join(' ')} printed "${stdout}"`);
      }
      return percentile(times.slice(1), 0.5);
    });
}

const RUN_PACKAGE = [SEN, 'run', 'demo.yaml', '--start-stop'];

/** How long the commands take from start to exit, beside Node with nothing to do. */
export const startUp: Workload = {
  name: 'start-up',
  unit: 'milliseconds for the whole command',
  contenders: {
    [NODE]: timed(['-e', '0'], /^$/),
    'sen query': timed([SEN, 'query', 'SELECT * FROM bench.start', '--timeout', '30'], /c1[^]*7/, { served: true }),
    'sen run, empty': timed([SEN, 'run', 'empty.yaml', '--start-stop'], /^$/),
    'sen run, a package': timed(RUN_PACKAGE, /step 7/),
    'sen run, an edited package': timed(RUN_PACKAGE, /step 7/, { edited: true }),
  },
  targets: [
    { figure: 'sen query', per: NODE, atMost: 6 },
    { figure: 'sen run, empty', per: NODE, atMost: 6 },
    { figure: 'sen run, a package', per: NODE, atMost: 8 },
  ],
};
