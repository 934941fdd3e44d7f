import { DiagnosticsError } from '../../compiler/text/diagnostics.js';
import { $types as kernelTypes, type KernelParams } from '../../gen/sen.kernel.js';
import type { StructType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { suggest } from '../../runtime/types/suggest.js';
import { BUILTIN_COMPONENTS } from '../builtin-components.js';
import type { PackageLoader } from '../packages/index.js';
import { checkComponent, WITHOUT_EFFECT } from './check-component.js';
import { ObjectChecker } from './check-objects.js';
import type { CheckedConfig, ComponentConfig } from './checked-config.js';
import { loadComponentCode, packagesOf, type CodeNames, type ComponentCode } from './component-code.js';
import { childOf, describe, filterKeys, itemsOf, textOf, type ConfigNode, type MapNode } from './nodes.js';
import type { Problems } from './problems.js';
import type { MergedConfig } from './read-config.js';
import { checkName, checkPositive, firstKeyOf, readBus, readMaps, readRequired, warnOfUnknown } from './read-keys.js';
import { readValue } from './read-value.js';

const TOP_KEYS = ['include', 'kernel', 'load', 'build'];
/** A profiler of the original, which existing configurations load. */
const SKIPPED_COMPONENT = 'tracy';
const LIMIT_KEYS = ['timeScale', 'maxQueriesPerLink', 'maxValueBytes', 'maxBacklogBytes', 'linkTimeout'] as const;

/** An entry of `load` or `build`, with the names of its packages where they were written. */
interface Declared {
  readonly map: MapNode;
  readonly names: CodeNames;
  readonly packages: readonly { readonly name: string; readonly node: ConfigNode }[];
}

/** Checks a configuration against the types of its packages. The result is sound only if no error was reported. */
export async function checkConfig(
  merged: MergedConfig,
  loader: PackageLoader,
  problems: Problems,
): Promise<CheckedConfig> {
  const { root, configDir } = merged;
  const keys = filterKeys(root, (key) => !WITHOUT_EFFECT.includes(key));
  warnOfUnknown(keys, TOP_KEYS, 'a configuration has no section', problems);
  const params = checkKernel(merged, problems);
  const declared = declaredComponents(root, problems);
  const failed = await loadPackages(declared, loader, problems);
  const objects = new ObjectChecker(problems);
  const components: ComponentConfig[] = [];
  for (const { map, names } of declared) {
    let code: ComponentCode | undefined;
    try {
      if (!packagesOf(names).some((name) => failed.has(name))) code = await loadComponentCode(names, loader);
    } catch (error) {
      reportFailure(error, childOf(map, 'name') ?? map, problems);
    }
    components.push({ ...checkComponent(map, names, code, problems), objects: objects.check(map, code) });
  }
  for (const warning of loader.warnings) problems.add(warning);
  return { params, components, configDir };
}

function checkKernel({ root, defaultAppName }: MergedConfig, problems: Problems): KernelParams {
  const section = childOf(root, 'kernel') ?? { kind: 'map', place: root.place, entries: new Map() };
  const node = section.kind === 'map' ? filterKeys(section, (key) => !WITHOUT_EFFECT.includes(key)) : section;
  const type = kernelTypes.get('sen.kernel.KernelParams') as StructType;
  const params = readValue(node, type, 'kernel', problems) as KernelParams;
  if (node.kind === 'map') {
    for (const key of ['bus', 'clockBus']) readBus(node, key, problems);
    for (const key of LIMIT_KEYS) checkPositive(node, key, Number(params[key]), problems);
    const clockName = childOf(node, 'clockName');
    if (clockName) checkName(clockName, problems);
  }
  const bus = params.bus || 'local.kernel';
  return { ...params, appName: params.appName || defaultAppName, bus, clockBus: params.clockBus || bus };
}

function declaredComponents(root: MapNode, problems: Problems): Declared[] {
  const taken = new Set<string>();
  return (['load', 'build'] as const).flatMap((section) =>
    readMaps(root, section, problems).flatMap((map): Declared[] => {
      const name = readRequired(map, 'name', 'a component', problems);
      const nameNode = childOf(map, 'name');
      if (section === 'load' && (name === undefined || name === SKIPPED_COMPONENT)) return [];
      const mayRepeat = section === 'load' && BUILTIN_COMPONENTS.get(name ?? '')?.mayRepeat;
      let label = name ?? 'a component';
      for (let number = 2; mayRepeat && taken.has(label); number++) label = `${name}${number}`;
      if (name !== undefined && taken.has(label)) {
        problems.error(nameNode?.place ?? firstKeyOf(map), `there is already a component "${name}"`);
      }
      if (name !== undefined) taken.add(label);
      const imports = itemsOf(childOf(map, 'imports')).flatMap((node) => {
        const text = textOf(node);
        if (!text) problems.error(node.place, `imports: expected the name of a package, got ${describe(node)}`);
        return text ? [{ name: text, node }] : [];
      });
      const names = { section, name: name ?? label, label, imports: imports.map((it) => it.name) };
      const isPlugin = section === 'load' && !BUILTIN_COMPONENTS.has(names.name);
      return [{ map, names, packages: isPlugin ? [{ name: names.name, node: nameNode ?? map }, ...imports] : imports }];
    }),
  );
}

/** Gives the names of the packages that failed. All are found before any is loaded, as they may import each other. */
async function loadPackages(
  declared: readonly Declared[],
  loader: PackageLoader,
  problems: Problems,
): Promise<Set<string>> {
  const failed = new Set<string>();
  for (const { names, packages } of declared) {
    for (const { name, node } of packages) {
      try {
        loader.find(name);
      } catch (error) {
        failed.add(name);
        const builtin = names.section === 'load' && name === names.name && suggest(name, BUILTIN_COMPONENTS.keys());
        if (builtin) problems.error(node.place, `there is no component "${name}". Did you mean "${builtin}"?`);
        else reportFailure(error, node, problems);
      }
    }
  }
  const found = declared.flatMap(({ packages }) => packages).filter(({ name }) => !failed.has(name));
  try {
    await loader.load([...new Set(found.map(({ name }) => name))]);
  } catch {
    // That told of one failure, and not whose it is.
    for (const { name, node } of found) {
      if (failed.has(name)) continue;
      await loader.load([name]).catch((error: unknown) => {
        failed.add(name);
        reportFailure(error, node, problems);
      });
    }
  }
  return failed;
}

function reportFailure(error: unknown, node: ConfigNode, problems: Problems): void {
  if (error instanceof DiagnosticsError) for (const diagnostic of error.diagnostics) problems.add(diagnostic);
  else if (error instanceof SenError) problems.error(node.place, error.message);
  else throw error;
}
