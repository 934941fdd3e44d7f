import { Kernel } from '../runtime/kernel/kernel.js';
import { loadConfig } from './config/load-config.js';
import type { ConfigSource, ReadOptions } from './config/read-config.js';
import { RunningKernel, type KernelHandle } from './kernel-handle.js';
import { printWarnings } from './print-warnings.js';

export type { ConfigSource, KernelHandle, ReadOptions as ConfigOptions };

/**
 * Starts a kernel in this process, and resolves when all its components have started. It rejects with 'invalid-file'
 * for mistakes in the configuration, and with 'start-failed'. Signals and uncaught errors are left to the caller.
 */
export async function startKernel(config: ConfigSource, options: ReadOptions = {}): Promise<KernelHandle> {
  const { plan, warnings } = await loadConfig(config, options);
  printWarnings(warnings);
  const kernel = new Kernel(plan);
  await kernel.start();
  return new RunningKernel(kernel);
}
