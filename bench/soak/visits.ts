import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type Client, type SenObject } from 'sen-ts/client';
import type { Processes } from '../processes.js';

interface Mayfly extends SenObject {
  echo(text: string): Promise<string>;
  never(options: { timeout: string }): Promise<void>;
  onAged(listener: () => void): void;
}

/** What came and went. */
export class Tally {
  clients = 0;
  kernels = 0;
  queries = 0;
  answers = 0;
  events = 0;
}

/** A `build` entry whose objects, queries and calls come and go, and whose probe has its name. */
export function pond(name: string, thread = false): object {
  const objects = [{ name, class: 'soak.Pond', bus: 'soak.probes' }];
  return { name, thread, freqHz: 20, imports: ['soak'], objects };
}

/** Clients come, ask and go until the deadline, while one that stays asks too. */
export async function clientsVisit(resident: Client, deadline: number, tally: Tally): Promise<void> {
  while (performance.now() < deadline) {
    const visitor = await connect();
    await visitor.query(`SELECT * FROM local.kernel WHERE component = "worker"`);
    const [, list] = await Promise.all([ask(visitor, tally), ask(resident, tally)]);
    list.close();
    await visitor.close(); // With its lists open, and a call under way.
    tally.clients++;
  }
}

/** A second kernel joins until the deadline. Every other one is killed. */
export async function kernelVisits(processes: Processes, deadline: number, tally: Tally): Promise<void> {
  const name = `guest${tally.kernels++}`;
  const guest = processes.kernel({ kernel: { appName: name }, load: [{ name: 'ether' }], build: [pond(name)] }).process;
  const exited = once(guest, 'exit');
  await sleep(Math.max(0, deadline - performance.now()));
  if (!guest.kill(tally.kernels % 2 === 0 ? 'SIGKILL' : 'SIGTERM')) throw new Error(`${name} ended by itself`);
  await exited;
}

async function ask(client: Client, tally: Tally): Promise<{ close(): void }> {
  const list = await client.query<Mayfly>(`SELECT soak.Mayfly FROM soak.pond WHERE note != "q${tally.queries++}"`);
  list.onAdded((mayfly) => mayfly.onAged(() => tally.events++));
  const mayfly = list.at(tally.queries % (list.length || 1));
  const gone = (): void => {};
  mayfly?.never({ timeout: '400 ms' }).catch(gone);
  await Promise.all([mayfly?.echo('hello').then(() => tally.answers++, gone), sleep(200)]);
  return list;
}
