import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** The objects that are there when the reader joins. */
export const COUNT = 100_000;

/** The publisher's rate. */
export const FREQ_HZ = 20;

/** What a process spent on the join. */
export interface Usage {
  readonly cpuMs: number;
  readonly bytesEach?: number;
  readonly missedCycles?: number;
}

/** The CPU time of this process so far, in all its threads. */
export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The bytes of all objects and buffers that are still in use. */
export function liveBytes(): number {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The buffers that one collection finds dead are only certain to be freed by the next.
  collect();
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}
