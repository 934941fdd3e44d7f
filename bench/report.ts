import { BroadcastChannel, isMainThread } from 'node:worker_threads';

const CHANNEL = 'bench reports';

/** Tells the benchmark these values, from a process that it has started. In a thread it needs `relayReports`. */
export function report(values: object): void {
  if (isMainThread) return void process.send?.(values);
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage(values);
  channel.close();
}

/** Passes on what this process's threads report. */
export function relayReports(): void {
  new BroadcastChannel(CHANNEL).onmessage = (event) => report((event as { data: object }).data);
}

/** Runs a check where errors would only be logged, and makes a wrong value end the measurement. */
export function strictly(check: () => void): void {
  try {
    check();
  } catch (error) {
    report({ failure: String(error) });
  }
}

/** The settings of a process that `Processes.node` has started. */
export function ownSettings<T>(): T {
  return JSON.parse(process.argv[2] ?? '') as T;
}
