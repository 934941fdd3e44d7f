import type { Diagnostic } from '../../compiler/text/diagnostics.js';
import type { ComponentPlan, KernelPlan } from '../../runtime/kernel/plan.js';
import type { Type } from '../../runtime/types/descriptors.js';
import { PackageLoader } from '../packages/index.js';
import { checkConfig } from './check-config.js';
import type { CheckedConfig } from './checked-config.js';
import { loadComponentCode, planComponent } from './component-code.js';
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
  return { checked, plan: await planKernel(checked, loader), warnings };
}

/** Loads the code of a checked configuration. With fewer `components`, it plans only those. */
export async function planKernel(checked: CheckedConfig, loader: PackageLoader): Promise<KernelPlan> {
  const components: ComponentPlan[] = [];
  const types = new Set<Type>();
  const builtinTypes: Type[] = [];
  for (const config of checked.components) {
    const code = await loadComponentCode(config, loader);
    components.push(planComponent(config, code));
    for (const type of code.types) types.add(type);
    builtinTypes.push(...code.builtinTypes);
  }
  // Of two types with one name, the kernel keeps the first.
  for (const type of builtinTypes) types.add(type);
  return { params: checked.params, components, types: [...types], configDir: checked.configDir };
}
