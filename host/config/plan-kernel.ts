import type { ComponentPlan, KernelPlan, ThreadPlan } from '../../runtime/kernel/plan.js';
import type { Type } from '../../runtime/types/descriptors.js';
import type { PackageLoader } from '../packages/index.js';
import type { CheckedConfig, ComponentConfig } from './checked-config.js';
import { loadComponentCode, packagesOf, planComponent } from './component-code.js';

/** Loads the code of a checked configuration. */
export async function planKernel(checked: CheckedConfig, loader: PackageLoader): Promise<KernelPlan> {
  const components: (ComponentPlan | ThreadPlan)[] = [];
  const types = new Set<Type>();
  const builtinTypes: Type[] = [];
  for (const config of checked.components) {
    const code = await loadComponentCode(config, loader);
    components.push(config.thread ? await planThread(config, checked) : planComponent(config, code));
    for (const type of code.types) types.add(type);
    builtinTypes.push(...code.builtinTypes);
  }
  // Of two types with one name, the kernel keeps the first.
  for (const type of builtinTypes) types.add(type);
  return { params: checked.params, components, types: [...types], configDir: checked.configDir };
}

async function planThread(component: ComponentConfig, checked: CheckedConfig): Promise<ThreadPlan> {
  const { ComponentThread } = await import('../threads/component-thread.js');
  const { label: name, group, freqHz, realTime } = component;
  const config = { ...checked, components: [{ ...component, thread: false }] };
  const packages = checked.components.flatMap(packagesOf);
  return { name, group, freqHz, realTime, launch: (host) => new ComponentThread(name, { config, packages }, host) };
}
