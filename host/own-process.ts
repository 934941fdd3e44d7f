import { setImmediate } from 'node:timers/promises';
import type { Kernel } from '../runtime/kernel/kernel.js';
import { UserCode } from '../runtime/object/user-code.js';

/** Starts a kernel that owns its process or thread. Stray errors fail its start, and are only logged after that. */
export async function startWithStrays(kernel: Kernel): Promise<void> {
  const strays = new UserCode(kernel.log);
  process.on('uncaughtException', (error) => strays.report('uncaught exception', error));
  process.on('unhandledRejection', (error) => strays.report('unhandled rejection', error));
  strays.onFatal = (place, error) => {
    strays.onFatal = undefined;
    strays.report(`${place} during start-up`, error);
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
