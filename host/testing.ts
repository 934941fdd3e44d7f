import { Kernel } from '../runtime/kernel/kernel.js';
import type { LocalObject } from '../runtime/object/local-object.js';
import { DEFAULT_FREQ_HZ } from './config/check-component.js';
import { loadConfig } from './config/load-config.js';
import type { ConfigSource, ReadOptions } from './config/read-config.js';
import { findPackage } from './packages/find-package.js';
import { generatePackage } from './packages/generate-package.js';
import { printWarnings } from './print-warnings.js';
import { ownComponent, type OwnParts } from './test-kernel/own-component.js';
import { SteppedKernel, type TestKernel } from './test-kernel/stepped-kernel.js';

export type { TestKernel };

/** What runs in a test's kernel: a configuration, the test's own objects and plugin, or both. */
export interface TestKernelOptions extends OwnParts, ReadOptions {
  readonly config?: ConfigSource;
}

/**
 * Starts a kernel in virtual time, whatever its configuration's run mode. The components that face the outside world in
 * real time, such as `shell` and `ether`, are left out.
 */
export async function startTestKernel(options: TestKernelOptions): Promise<TestKernel> {
  const { plan, warnings } = await loadConfig(options.config ?? {}, options);
  printWarnings(warnings);
  const configured = plan.components.filter(({ realTime }) => !realTime);
  const components = [...configured, ...ownComponent(options, configured)];
  const objects = Object.values(options.objects ?? {}).flat();
  const types = [...plan.types, ...objects.map((object) => (object.constructor as typeof LocalObject).$class.type)];
  const params = { ...plan.params, runMode: 'virtualTime' as const, expectClocks: 0 };
  const kernel = new Kernel({ ...plan, params, components, types });
  const fastest = components.length > 0 ? Math.max(...components.map(({ freqHz }) => freqHz)) : DEFAULT_FREQ_HZ;
  const handle = new SteppedKernel(kernel, fastest);
  await kernel.start();
  return handle;
}

/** Brings the gen/ folders of packages up to date without running their code. Call it before a test imports them. */
export async function generatePackages(...packages: string[]): Promise<void> {
  const roots = packages.map((name) => findPackage(name, '.')).filter((found) => typeof found === 'string');
  for (const root of roots) {
    const others = roots.filter((other) => other !== root);
    printWarnings((await generatePackage(root, others)).warnings);
  }
}
