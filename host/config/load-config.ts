import type { Diagnostic } from '../../compiler/text/diagnostics.js';
import type { KernelPlan } from '../../runtime/kernel/plan.js';
import { crashReporter } from '../crash-report.js';
import { PackageLoader } from '../packages/index.js';
import { checkConfig } from './check-config.js';
import type { CheckedConfig } from './checked-config.js';
import { planKernel } from './plan-kernel.js';
import { Problems } from './problems.js';
import { readConfig, type ConfigSource, type ReadOptions } from './read-config.js';

/** A configuration that is ready to run. */
export interface LoadedConfig {
  readonly checked: CheckedConfig;
  readonly plan: KernelPlan;
  readonly warnings: readonly Diagnostic[];
}

/** Reads and checks a configuration, and loads its code. It throws all mistakes as one `DiagnosticsError`. */
export async function loadConfig(source: ConfigSource, options: ReadOptions = {}): Promise<LoadedConfig> {
  const problems = new Problems();
  const merged = readConfig(source, options, problems);
  const loader = new PackageLoader({ configDir: merged.configDir });
  const checked = await checkConfig(merged, loader, problems);
  const warnings = problems.conclude();
  const plan = { ...(await planKernel(checked, loader)), crashReporter: crashReporter(checked.params, merged.root) };
  return { checked, plan, warnings };
}
