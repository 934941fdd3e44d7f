import { packageOf, shortName, type Type } from '../../runtime/types/descriptors.js';

const KEYWORDS = new Set(
  (
    'False None True and as assert async await break class continue def del elif else except finally for from global ' +
    'if import in is lambda nonlocal not or pass raise return try while with yield'
  ).split(' '),
);

/** What the generated package has besides, which a module of the same name would replace. */
const OWN_NAMES = ['config', 'Component', 'Config', 'ObjectConfig'];

/** Where a type is in the generated Python. */
export interface Place {
  readonly module: string;
  readonly name: string;
}

/** Whether a name can be written in a class's body, which mangles those with two underscores in front. */
export function isPlainName(name: string): boolean {
  return /^(?!__)[A-Za-z_]\w*$/.test(name) && !KEYWORDS.has(name);
}

/** A Python name for each of these, in order. One that is a keyword or is taken gets an underscore after it. */
export function pythonNames(names: readonly string[], reserved: readonly string[] = []): string[] {
  const isFree = (name: string): boolean => isPlainName(name) && !name.startsWith('_') && !reserved.includes(name);
  const unchanged = new Set(names.filter(isFree));
  const taken = new Set(unchanged);
  return names.map((given) => {
    if (unchanged.delete(given)) return given;
    // A leading underscore is left to the generated code's own names.
    let name = given.replace(/\W/g, '_').replace(/^(?![A-Za-z])/, 'x');
    while (!isFree(name) || taken.has(name)) name += '_';
    taken.add(name);
    return name;
  });
}

/** The types by the name of their module, and the place of each by its qualified name. */
export function placeTypes(types: readonly Type[]): { modules: Map<string, Type[]>; places: Map<string, Place> } {
  const packages = [...new Set(types.map(({ name }) => packageOf(name)))].sort();
  const moduleNames = pythonNames(packages, OWN_NAMES);
  const modules = new Map<string, Type[]>();
  const places = new Map<string, Place>();
  for (const [index, module] of moduleNames.entries()) {
    const own = types.filter(({ name }) => packageOf(name) === packages[index]);
    const names = pythonNames(own.map(({ name }) => shortName(name)));
    modules.set(module, own);
    own.forEach((type, at) => places.set(type.name, { module, name: names[at] as string }));
  }
  return { modules, places };
}
