import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { GENERAL_ROUTES } from '../components/rest/general-routes.js';
import { OBJECT_ROUTES } from '../components/rest/object-routes.js';
import { createProgram } from '../host/cli/main.js';
import { BUILTIN_COMPONENTS } from '../host/builtin-components.js';
import { BUILTIN_PACKAGES } from '../host/builtin-packages.js';
import { WITHOUT_EFFECT } from '../host/config/check-component.js';
import { COMMON_SETTINGS } from '../host/config/common-settings.js';
import { filesIn, manifest } from '../scripts/files.js';
import { checkout } from './support/folders.js';
import { requirePython } from './support/python.js';

function exportLines(): string[] {
  const entries = Object.entries(manifest.exports).map(([path, { types }]) => [
    `sen-ts${path.slice(1)}`,
    join(checkout, types),
  ]);
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const byName = (a, b) => (a.name < b.name ? -1 : 1);
  const textsOf = ({ declarations }) =>
    declarations.map((node) =>
      printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^(export )?(declare )?/, '')
        .replace(/\n +#private;/, ''),
    );
  const exported = entries.map(([, file]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .toSorted(byName)
      .map(resolved),
  );

  // A type that an export mentions is promised too, though it cannot be imported.
  const reached = new Set(exported.flat());
  const exportCount = reached.size;
  const visit = (node) => {
    const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const symbol = found && resolved(found);
    const declaration = symbol?.declarations?.[0];
    const isOurs = declaration?.getSourceFile().fileName.includes('/dist/types/');
    if (isOurs && ts.isSourceFile(declaration.parent ?? declaration)) reached.add(symbol);
    ts.forEachChild(node, visit);
  };
  for (const { declarations } of reached) declarations.forEach(visit);
  return [
    ...entries.flatMap(([name], at) => [`\n# ${name}`, ...exported[at].flatMap(textsOf)]),
    '\n# Types that those mention',
    ...[...reached].slice(exportCount).toSorted(byName).flatMap(textsOf),
  ];
}

function variableNames(): string[] {
  const sources = ['compiler', 'components', 'host', 'runtime', 'python/sen'].flatMap((folder) => filesIn(folder));
  const names = sources
    .filter((path) => /\.(ts|py)$/.test(path))
    .flatMap((path) => readFileSync(resolve(checkout, path), 'utf8').match(/\bSEN_[A-Z_]+/g) ?? []);
  return [...new Set(names)].sort();
}

function commandLines(command, path = 'sen'): string[] {
  const help = command.createHelp();
  const choices = (part) => (part.argChoices ? ` (${part.argChoices.join('|')})` : '');
  const options = help.visibleOptions(command).map((option) => option.flags + choices(option));
  const args = command.registeredArguments.map((arg) => `<${arg.name()}>${choices(arg)}`);
  const inner = help.visibleCommands(command).filter((one) => one.name() !== 'help');
  return [
    [path, ...args].join(' '),
    ...options.map((flags) => `    ${flags}`),
    ...inner.flatMap((one) => commandLines(one, `${path} ${one.name()}`)),
  ];
}

const PYTHON = `import sen, sen_db_python
for module in (sen, sen_db_python):
    for name in module.__all__:
        member = getattr(module, name)
        own = [cls for cls in getattr(member, "__mro__", []) if cls.__module__.startswith("sen")]
        print(f"{module.__name__}.{name}", *sorted({key for cls in own for key in vars(cls) if key[0] != "_"}))`;

// The settings and classes of the built-in STL are in docs/reference, which another test compares.
test('the public surface is what has been promised: a line may be added, and none changed', async (context) => {
  const python = execFileSync(requirePython(context), ['-c', PYTHON], {
    cwd: join(checkout, 'python'),
    encoding: 'utf8',
  });
  const packages = await Promise.all(
    [...BUILTIN_PACKAGES].map(
      async ([name, { code }]) =>
        `${name}: ${Object.keys(await code())
          .sort()
          .join(' ')}`,
    ),
  );
  const lines = [
    ...exportLines(),
    '\n# Commands',
    ...commandLines(createProgram()),
    '\n# Configuration',
    `components: ${[...BUILTIN_COMPONENTS.keys()].join(' ')}`,
    `keys of each: ${COMMON_SETTINGS.map(({ name }) => name).join(' ')}`,
    `accepted: ${WITHOUT_EFFECT.join(' ')}`,
    ...packages,
    `environment: ${variableNames().join(' ')}`,
    '\n# REST',
    ...[...GENERAL_ROUTES, ...OBJECT_ROUTES].map(({ at }) => at),
    '\n# Python',
    python.replaceAll('\r', ''),
  ];
  await expect(lines.join('\n').trimStart()).toMatchFileSnapshot('public-surface.txt');
});
