import { setImmediate } from 'node:timers/promises';
import type { Crash } from '../runtime/kernel/crash.js';
import type { Kernel } from '../runtime/kernel/kernel.js';
import { stackOf, UserCode } from '../runtime/object/user-code.js';

/** Starts a kernel that owns its process or thread. Stray errors fail its start, and are only logged after that. */
export async function startWithStrays(
  kernel: Kernel,
  reportCrash = (crash: Crash) => kernel.reportCrash(crash),
): Promise<void> {
  const strays = new UserCode(kernel.log);
  process.on('uncaughtException', (error) => strays.report('uncaught exception', error));
  process.on('unhandledRejection', (error) => strays.report('unhandled rejection', error));
  strays.onFatal = (place, error) => {
    strays.onFatal = undefined;
    strays.report(`${place} during start-up`, error);
    reportCrash({ kind: 'failedStart', text: `${place} during start-up: ${stackOf(error)}` });
    kernel.requestStop(1);
  };
  await kernel.start();
  await setImmediate(); // Node reports a rejection only once all promises that are ready have run.
  strays.onFatal = undefined;
}

/** Resolves when all that was printed has left. */
export async function flushOutput(): Promise<void> {
  const streams = [process.stdout, process.stderr];
  await Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
}
