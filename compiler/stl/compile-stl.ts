import { join, resolve, sep } from 'node:path';
import { isPrimitiveName } from '../../runtime/types/primitives.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import type { Compilation } from '../compilation.js';
import { installDir } from '../install-dir.js';
import { hasErrors, placeText, type Diagnostic } from '../text/diagnostics.js';
import { checkModel } from './check-model.js';
import { typeSpec } from './declarations.js';
import { load, type LoadOptions, type Unit } from './load.js';
import { Scope, type Model } from './scope.js';
import type { Declaration } from './syntax.js';

/** Where `compileStl` looks for imports. */
type CompileOptions = Partial<LoadOptions>;

/** Compiles STL files and all that they import, FOMs too. It throws nothing: every problem is among the diagnostics. */
export function compileStl(paths: readonly string[], options: CompileOptions = {}): Compilation {
  const builtinDir = options.builtinDir ?? installDir;
  const { units, files, diagnostics, specs: imported } = load(paths, { ...options, builtinDir });
  const ready = new Map(imported.map((spec) => [spec.name, spec]));
  const declared = declare(units, ready, builtinDir);

  const model: Model = {
    kinds: new Map([
      ...[...ready].map(([name, { kind }]) => [name, kind] as const),
      ...[...declared].map(([name, { declaration }]) => [name, declaration.kind] as const),
    ]),
    lostNames: new Set(units.flatMap(({ syntax }) => [...syntax.lostNames])),
    places: new Map(),
  };
  const specs = [...ready.values()];
  for (const unit of units) {
    const scope = new Scope(unit, model);
    for (const declaration of unit.syntax.declarations) {
      const spec = typeSpec(qualifiedName(unit, declaration), declaration, scope);
      if (declared.get(spec.name)?.declaration === declaration) specs.push(spec);
    }
  }
  checkModel(specs, model);
  return { specs: hasErrors(diagnostics) ? [] : specs, diagnostics: inReadingOrder(diagnostics, units), files };
}

function qualifiedName(unit: Unit, { name }: Declaration): string {
  return unit.package === '' ? name.text : `${unit.package}.${name.text}`;
}

function declare(units: readonly Unit[], ready: ReadonlyMap<string, TypeSpec>, builtinDir: string) {
  const declared = new Map<string, { unit: Unit; declaration: Declaration }>();
  for (const unit of units) {
    const isBuiltin = resolve(unit.file.path).startsWith(join(resolve(builtinDir), 'stl') + sep);
    for (const declaration of unit.syntax.declarations) {
      const name = qualifiedName(unit, declaration);
      // The built-in files have a few of the standard FOMs' types, which give way to the user's own.
      if (isBuiltin && ready.has(name)) continue;
      const first = declared.get(name);
      if (first || ready.has(name)) {
        const where = first ? `at ${placeText(first.unit.file, first.declaration.name.offset)}` : 'by an imported FOM';
        unit.report(declaration.name, `the type "${name}" is already declared ${where}`);
      } else if (!isPrimitiveName(name)) {
        declared.set(name, { unit, declaration });
        const message = `"${declaration.name.text}" alone means the built-in type, so this one is only found as ${name}`;
        if (isPrimitiveName(declaration.name.text)) unit.report(declaration.name, message, 'warning');
      }
    }
  }
  return declared;
}

function inReadingOrder(diagnostics: readonly Diagnostic[], units: readonly Unit[]): Diagnostic[] {
  const ranks = new Map<Diagnostic['file'], number>(units.map(({ file }, index) => [file, index]));
  const rank = ({ file }: Diagnostic) => ranks.get(file) ?? -1;
  return diagnostics.toSorted((a, b) => rank(a) - rank(b) || (rank(a) < 0 ? 0 : (a.offset ?? 0) - (b.offset ?? 0)));
}
