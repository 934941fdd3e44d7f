import { spawnSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, withProcesses } from '../processes.js';
import type { Contender, Figures, Workload } from '../workload.js';

const COUNT = 1000;
const FREQ_HZ = 60;

function script(job: string, count: number, model: object, own: object): Contender {
  return () =>
    withProcesses((processes) => {
      copyFileSync(join(CHECKOUT, 'bench', 'python', 'measured.py'), join(processes.folder, 'measured.py'));
      const load = [
        { name: 'swarm', count, ...model },
        { name: 'py', module: 'measured', job, count, ...own },
      ];
      return processes.kernel({ load }).report<Figures>('figures');
    });
}

const missing = spawnSync(process.env.SEN_PYTHON || 'python3', ['--version']).error && 'Python';

/** What a script of the `py` component can keep up with. */
export const PYTHON: readonly Workload[] = [
  {
    name: 'python-reads',
    unit: `updates a second of a script at ${FREQ_HZ} Hz that reads the position of each of ${COUNT} moving objects`,
    missing,
    contenders: { 'sen-ts': script('reads', COUNT, { freqHz: FREQ_HZ }, { freqHz: FREQ_HZ }) },
    // The ends of the measured time are as punctual as a timer, so a perfect run may read a little under.
    targets: [{ figure: 'sen-ts', atLeast: FREQ_HZ - 0.1 }],
  },
  {
    name: 'python-calls',
    unit: 'µs a call with syncCalls to an object of the same kernel that has wakeOnInput, the median',
    missing,
    contenders: { 'sen-ts': script('calls', 0, { wakeOnInput: true }, {}) },
  },
];
