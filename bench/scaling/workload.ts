import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CHECKOUT, withProcesses } from '../processes.js';
import type { Contender, Workload } from '../workload.js';

const MEMORY = 'MiB';
const REPORT = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** The files of a job of some size, and its command. */
type Job = (size: number) => [files: Record<string, string>, ...args: string[]];

const repeated = (count: number, text: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => text(at)).join('\n');

const stl: Job = (size) => {
  const types = repeated(
    size / 2,
    (at) => `struct S${at} { x : f64, s : string }\nclass C${at} { var s : S${at}; fn f(a : S${at >> 1}) -> u8; }`,
  );
  return [{ 'p.stl': `package p;\n${types}` }, 'generate', 'ts', 'stl', 'p.stl', '-o', 'out'];
};

const fom: Job = (size) => {
  const field = '<field><name>X</name><dataType>HLAfloat64BE</dataType></field>';
  const records = repeated(size / 2, (at) => `<fixedRecordData><name>R${at}</name>${field}</fixedRecordData>`);
  const classes = repeated(
    size / 2,
    (at) =>
      `<objectClass><name>C${at}</name><attribute><name>A</name><dataType>R${at}</dataType></attribute></objectClass>`,
  );
  const objects = `<objects><objectClass><name>HLAobjectRoot</name>${classes}</objectClass></objects>`;
  const xml = `<objectModel>${objects}<dataTypes><fixedRecordDataTypes>${records}</fixedRecordDataTypes></dataTypes></objectModel>`;
  return [{ 'big/a.xml': xml }, 'generate', 'ts', 'fom', '-d', 'big', '-o', 'out'];
};

const yaml: Job = (size) => {
  const objects = repeated(size, (at) => `      - { name: o${at}, class: swarm.Mover, bus: my.bus, index: ${at} }`);
  const imports = JSON.stringify([join(CHECKOUT, 'bench/packages/swarm')]);
  return [
    { 'c.yaml': `build:\n  - name: sim\n    imports: ${imports}\n    objects:\n${objects}` },
    'run',
    'c.yaml',
    '--start-stop',
  ];
};

const objects: Job = (count) => {
  const load = [{ name: join(CHECKOUT, 'bench/packages/swarm'), freqHz: 20, count }];
  return [
    { 'c.yaml': JSON.stringify({ kernel: { runMode: 'virtualTimeRunning' }, load }) },
    'run',
    'c.yaml',
    '--for',
    '10s',
  ];
};

function timed(job: Job, size: number): Contender {
  return () =>
    withProcesses(({ folder: cwd }) => {
      const [files, ...args] = job(size);
      for (const [path, text] of Object.entries(files)) {
        mkdirSync(dirname(join(cwd, path)), { recursive: true });
        writeFileSync(join(cwd, path), text);
      }
      const start = performance.now();
      const output = execFileSync(process.execPath, ['--import', REPORT, join(CHECKOUT, 'bin/sen.js'), ...args], {
        cwd,
        encoding: 'utf8',
      });
      return Promise.resolve({
        main: (performance.now() - start) / 1000,
        [MEMORY]: Number(/\d+\s*$/.exec(output)?.[0]) / 1024,
      });
    });
}

const JOBS = [
  ['STL types', stl, 1000],
  ['FOM types', fom, 1000],
  ['objects in YAML', yaml, 5000],
  ['moving objects', objects, 10_000],
] as const;

/** Whether ten times the input takes no more than ten times the time and the memory. */
export const scaling: Workload = {
  name: 'scaling',
  unit: 'seconds for the whole command',
  contenders: Object.fromEntries(
    JOBS.flatMap(([noun, job, usual]) => [usual, 10 * usual].map((size) => [`${size} ${noun}`, timed(job, size)])),
  ),
  targets: JOBS.flatMap(([noun, , usual]) => {
    const [large, small] = [`${10 * usual} ${noun}`, `${usual} ${noun}`];
    return [
      { figure: large, per: small, atMost: 10 },
      { figure: [large, MEMORY], per: [small, MEMORY], atMost: 10 },
    ] as const;
  }),
};
