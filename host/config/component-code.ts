import type { ComponentPlan, ScriptLoader } from '../../runtime/kernel/plan.js';
import type { Type } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { BUILTIN_COMPONENTS, settingsOf } from '../builtin-components.js';
import type { PackageClass, PackageComponent, PackageLoader } from '../packages/index.js';
import type { ComponentConfig } from './checked-config.js';

/** The names that say which code a component needs. */
export type CodeNames = Pick<ComponentConfig, 'section' | 'name' | 'label' | 'imports'>;

/** What a component's plugin and imports bring. */
export interface ComponentCode extends Partial<PackageComponent> {
  readonly classes: ReadonlyMap<string, PackageClass>;
  readonly types: readonly Type[];
  /** Those of built-in packages, which give way to a user's type of the same name. */
  readonly builtinTypes: readonly Type[];
  readonly scripts?: ScriptLoader;
}

/** The packages of a component. A plugin's own comes first. */
export function packagesOf({ section, name, imports }: CodeNames): string[] {
  return section === 'load' && !BUILTIN_COMPONENTS.has(name) ? [name, ...imports] : [...imports];
}

/** Loads a component's plugin and imports. */
export async function loadComponentCode(names: CodeNames, loader: PackageLoader): Promise<ComponentCode> {
  const packages = await loader.load(packagesOf(names));
  const builtins = packages.filter(({ root }) => root === undefined);
  const users = packages.filter(({ root }) => root !== undefined);
  const imported = {
    classes: new Map([...builtins, ...users].flatMap((loaded) => [...loaded.classes])),
    types: users.flatMap((loaded) => loaded.types),
    builtinTypes: builtins.flatMap((loaded) => loaded.types),
  };
  if (names.section === 'build') return imported;
  const builtin = BUILTIN_COMPONENTS.get(names.name);
  if (builtin) {
    const [{ default: plugin }, { $types }] = await Promise.all([builtin.code(), builtin.types()]);
    const configType = settingsOf($types);
    const scripts = builtin.runsScript ? loader.scripts : undefined;
    return { ...imported, types: [...imported.types, ...$types.all()], plugin, configType, scripts };
  }
  if (packages[0]?.component) return { ...imported, ...packages[0].component };
  throw new SenError(
    'not-found',
    `the package "${names.name}" has no component: its src/index.ts must default-export a subclass of Component. ` +
      'A package of classes goes in the imports of a build entry.',
  );
}

/** Joins a checked component with its code. */
export function planComponent(config: ComponentConfig, code: ComponentCode): ComponentPlan {
  const { label: name, group, freqHz, wakeOnInput, realTime, settings, inQueue, outQueue } = config;
  const classes = new Map([...code.classes].map(([className, { create }]) => [className, create]));
  const objects = config.objects.map(({ className, ...object }) => {
    const create = classes.get(className);
    if (create) return { ...object, create };
    throw new SenError('not-found', `the imports of ${name} no longer have the class ${className}`);
  });
  const queues = { inQueue, outQueue };
  return {
    name,
    group,
    freqHz,
    wakeOnInput,
    realTime,
    queues,
    config: settings,
    plugin: code.plugin,
    objects,
    classes,
    scripts: code.scripts,
  };
}
