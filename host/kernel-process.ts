import { constants } from 'node:os';
import { Kernel } from '../runtime/kernel/kernel.js';
import type { KernelPlan } from '../runtime/kernel/plan.js';
import { flushOutput, startWithStrays } from './own-process.js';

// Windows sends SIGHUP when its console closes, and SIGBREAK for Ctrl+Break.
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
/** Under npm, one Ctrl+C arrives twice: from the terminal, and passed on. The clean stop gets this long in any case. */
const ECHO_MS = 300;

/** Runs a kernel that owns the process: it takes the signals and the stray errors, and its end is the process's. */
export async function runKernelProcess(plan: KernelPlan, stopWhen?: Promise<unknown>): Promise<never> {
  const kernel = new Kernel(plan);
  stopOnSignals(kernel);
  void stopWhen?.then(() => kernel.stop());
  try {
    await startWithStrays(kernel);
  } catch (error) {
    await flushOutput();
    throw error;
  }
  const code = await kernel.stopped;
  await flushOutput();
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
