import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Kernel } from '../runtime/kernel/kernel.js';
import type { KernelPlan } from '../runtime/kernel/plan.js';
import { UserCode } from '../runtime/object/user-code.js';

// Windows sends SIGHUP when its console closes, and SIGBREAK for Ctrl+Break.
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
/** Under npm, one Ctrl+C arrives twice: from the terminal, and passed on. The clean stop gets this long in any case. */
const ECHO_MS = 300;

/** Runs a kernel that owns the process: it takes the signals and the stray errors, and its end is the process's. */
export async function runKernelProcess(plan: KernelPlan): Promise<never> {
  const kernel = new Kernel(plan);
  stopOnSignals(kernel);
  const strays = new UserCode(kernel.log);
  process.on('uncaughtException', (error) => strays.report('uncaught exception', error));
  process.on('unhandledRejection', (error) => strays.report('unhandled rejection', error));
  strays.onFatal = (place, error) => {
    strays.onFatal = undefined;
    strays.report(`${place} during start-up`, error);
    void kernel.stop(1);
  };
  try {
    await kernel.start();
  } catch (error) {
    await flushed(process.stdout);
    throw error;
  }
  await setImmediate(); // Node reports a rejection only once all promises that are ready have run.
  strays.onFatal = undefined;
  const code = await kernel.stopped;
  await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
  // Timers and sockets that user code left open would keep the process alive.
  process.exit(code);
}

function stopOnSignals(kernel: Kernel): void {
  let firstAt: number | undefined;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      if (firstAt === undefined) {
        firstAt = performance.now();
        void kernel.stop();
        return;
      }
      const code = 128 + (constants.signals[signal] ?? 0);
      setTimeout(() => process.exit(code), Math.max(0, firstAt + ECHO_MS - performance.now()));
    });
  }
}

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}
