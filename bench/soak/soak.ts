import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type Client, type SenObject } from 'sen-ts/client';
import { withProcesses, type Processes } from '../processes.js';
import { takeSample, type Sample } from './sample.js';
import { handlesLeft, heapsOf, MOST_GROWTH_BYTES } from './verdict.js';
import { clientsVisit, kernelVisits, pond, Tally } from './visits.js';

interface Probe extends SenObject {
  sample(): Promise<string>;
}

/** A thread that lives through the whole run. */
interface Subject {
  readonly name: string;
  readonly samples: Sample[];
  sample(): Promise<Sample>;
}

const ROUNDS = 30;
const START_MS = 60_000;
/** How long handles may take to close once the visitors have gone. */
const CLOSING_MS = 10_000;

/** Lets objects, queries, calls, clients and kernels come and go. It resolves to whether nothing has leaked. */
export function soak(seconds: number): Promise<boolean> {
  return withProcesses(async (processes) => {
    process.env.SEN_RUNTIME_DIR = processes.folder;
    processes.kernel({ load: [{ name: 'ether' }], build: [pond('main'), pond('worker', true)] });
    const resident = await connect();
    try {
      return await run(processes, resident, seconds);
    } finally {
      await resident.close();
    }
  });
}

async function run(processes: Processes, resident: Client, seconds: number): Promise<boolean> {
  const subjects = await findSubjects(resident);
  const tally = new Tally();
  console.log(`soak: ${seconds} s. Heap in KiB of: ${subjects.map(({ name }) => name).join(', ')}`);
  for (const subject of subjects) subject.samples.push(await subject.sample());
  const start = performance.now();
  for (let round = 1; round <= ROUNDS; round++) {
    const deadline = start + (round * seconds * 1000) / ROUNDS;
    await Promise.all([clientsVisit(resident, deadline, tally), kernelVisits(processes, deadline, tally)]);
    for (const subject of subjects) subject.samples.push(await subject.sample());
    console.log(subjects.map(({ samples }) => kib(samples.at(-1)?.bytes).padStart(10)).join(''));
  }
  const counts = Object.entries(tally);
  console.log(counts.map(([what, count]) => `${count} ${what}`).join(', '));
  const faults = counts.filter(([, count]) => count === 0).map(([what]) => `there were no ${what}`);
  for (const subject of subjects) faults.push(...(await judge(subject)));
  console.log(faults.length > 0 ? `FAILED: ${faults.join('; ')}` : 'The heaps are flat, and no handle is left over.');
  return faults.length === 0;
}

async function findSubjects(resident: Client): Promise<Subject[]> {
  const probes = await resident.query<Probe>('SELECT soak.Probe FROM soak.probes');
  const deadline = performance.now() + START_MS;
  while (probes.length < 2 && performance.now() < deadline) await sleep(100);
  const probed = (name: string, probeName: string): Subject => {
    const probe = probes.get(probeName);
    if (!probe) throw new Error('the kernel did not start');
    return { name, samples: [], sample: async () => JSON.parse(await probe.sample()) as Sample };
  };
  // The pause leaves this process's own short-lived requests out.
  const client = { name: 'client', samples: [], sample: () => sleep(10).then(takeSample) };
  return [probed('kernel', 'main'), probed('thread', 'worker'), client];
}

async function judge(subject: Subject): Promise<string[]> {
  const { name, samples } = subject;
  const { middle, last } = heapsOf(samples);
  const deadline = performance.now() + CLOSING_MS;
  const leftNow = async (): Promise<string[]> => handlesLeft(samples[0] as Sample, await subject.sample());
  let left = await leftNow();
  while (left.length > 0 && performance.now() < deadline) left = await sleep(200).then(leftNow);
  console.log(`${name}: heap ${kib(middle)} KiB, then ${kib(last)} KiB; handles left: ${left.join(', ') || 'none'}`);
  return [
    ...(last - middle <= MOST_GROWTH_BYTES ? [] : [`the ${name}'s heap grew by ${kib(last - middle)} KiB`]),
    ...(left.length === 0 ? [] : [`the ${name} kept ${left.join(', ')}`]),
  ];
}

function kib(bytes = NaN): string {
  return Math.round(bytes / 1024).toLocaleString('en');
}
