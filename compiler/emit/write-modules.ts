import type { StatementStructures } from 'ts-morph';
import { isClass, packageOf, type ClassType, type Type } from '../../runtime/types/descriptors.js';
import { linkTypes } from '../../runtime/types/link-types.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { GENERATED_MARK } from '../text/generated-mark.js';
import { classCode, classTypes } from './class-types.js';
import { ModuleScope, typesUsedBy } from './module-scope.js';
import { bindNames, moduleName } from './names.js';
import { specsText } from './specs-text.js';
import { IndentationText, Project } from './ts-morph.js';
import { TYPES_ONLY } from './types-only.js';
import { valueDeclaration } from './value-types.js';

// jiti walks the whole enclosing scope once for each class, so in a large file each class gets a scope of its own.
const MOST_PLAIN_CLASSES = 8;

const INPUT = `
/** A value as it is given, where the optional fields of structs may be left out. */
type $Input<T> = T extends Uint8Array
  ? T
  : T extends readonly (infer Element)[]
    ? readonly $Input<Element>[]
    : T extends object
      ? { readonly [Key in keyof T as null extends T[Key] ? never : Key]: $Input<T[Key]> } & {
          readonly [Key in keyof T as null extends T[Key] ? Key : never]?: $Input<T[Key]> | Object[Key & keyof Object];
        }
      : T;
`;

/** The text of each package's file, by file name. */
export function writeModules(specs: readonly TypeSpec[]): Map<string, string> {
  const types = linkTypes(specs);
  const packages = new Map<string, TypeSpec[]>();
  const imports = new Map<string, Set<string>>();
  // Sorted, so that the order in which files were given changes nothing.
  for (const spec of specs.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const name = packageOf(spec.name);
    if (!packages.has(name)) packages.set(name, []);
    if (!imports.has(name)) imports.set(name, new Set());
    packages.get(name)!.push(spec);
    for (const used of typesUsedBy(types.get(spec.name)!)) imports.get(name)!.add(packageOf(used.name));
    imports.get(name)!.delete(name);
  }

  const program = { imports, bind: bindNames([...types.values()]) };
  const manipulationSettings = { indentationText: IndentationText.TwoSpaces };
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true, manipulationSettings });
  const textOf = (statements: StatementStructures[]): string => {
    const text = project.createSourceFile('part.ts', { statements }, { overwrite: true }).getFullText();
    return text && `\n${text.replace(/ +$/gm, '')}`;
  };
  const files = new Map<string, string>();
  for (const [name, own] of packages) {
    const scope = new ModuleScope(name, program);
    const { code, typesOnly } = declarations(
      own.map((spec) => types.get(spec.name)!),
      scope,
    );
    const running = head(name, own, [...imports.get(name)!].sort()) + textOf(code) + exportsOf(scope.renamed.code);
    const rest = (scope.usesInput ? INPUT : '') + textOf(typesOnly) + exportsOf(scope.renamed.types);
    files.set(`${name}.ts`, running + TYPES_ONLY + rest);
  }
  return files;
}

function exportsOf(renamed: ReadonlySet<string>): string {
  return renamed.size > 0 ? `\nexport { ${[...renamed].join(', ')} };\n` : '';
}

function head(name: string, specs: readonly TypeSpec[], imports: readonly string[]): string {
  const others =
    imports.length > 0 ? `, () => [${imports.map((other) => `${moduleName(other)}.$types`).join(', ')}]` : '';
  return `// ${GENERATED_MARK} from the package ${name}. Do not edit: it is written again when its sources change.
/* eslint-disable */
import * as $sen from 'sen-ts/codegen1';
${imports.map((other) => `import * as ${moduleName(other)} from './${other}.js';\n`).join('')}
/** The types of this package, as the runtime reads them. */
export const $types: $sen.TypeModule = $sen.defineTypes(${specsText(specs)}${others});
`;
}

function declarations(types: readonly Type[], scope: ModuleScope): Record<'code' | 'typesOnly', StatementStructures[]> {
  const parentsFirst = new Set<ClassType>();
  const add = (type: ClassType | undefined): void => {
    if (!type) return;
    add(type.parent);
    if (packageOf(type.name) === scope.package) parentsFirst.add(type);
  };
  types.filter(isClass).forEach(add);
  return {
    code: [...parentsFirst].flatMap((type) => classCode(type, scope, parentsFirst.size > MOST_PLAIN_CLASSES)),
    typesOnly: types.flatMap((type) => (isClass(type) ? classTypes(type, scope) : [valueDeclaration(type, scope)])),
  };
}
