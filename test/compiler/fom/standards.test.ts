import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { STANDARD_TYPES } from '../../../compiler/fom/standard-types.js';
import { compileFom, emitTypeScript, formatDiagnostics, type TypeSpec } from '../../../compiler/index.js';
import { shortName } from '../../../runtime/types/descriptors.js';
import type { Files } from '../../support/folders.js';
import { requireShared } from '../../support/requirements.js';
import { typeErrorsIn } from '../type-check.js';
import { byName, dataTypes, fom, record, typesOf } from './write-fom.js';

// The counts are those of SOURCES.md. `booleans` is how many of the enumerations there become `bool`.
const SETS = [
  { folders: 'sen-layout', classes: 122, enums: 171, booleans: 1, variants: 19, structs: 230 + 144 },
  { folders: 'sen-layout/rpr', classes: 63, enums: 110, booleans: 1, variants: 9, structs: 78 + 83 },
  { folders: 'rpr2-modular', classes: 63, enums: 92, booleans: 1, variants: 9, structs: 78 + 80 },
  { folders: 'rpr2-single-2010', classes: 63, enums: 92, booleans: 1, variants: 9, structs: 78 + 80 },
  { folders: 'rpr2-single-2000', classes: 66, enums: 101, booleans: 2, variants: 9, structs: 153 + 84 },
  { folders: 'netn-v4-hla4 rpr2-modular', classes: 109, enums: 155, booleans: 1, variants: 18, structs: 193 + 177 },
  { folders: 'netn-v4-hla4 rpr2-single-2010', classes: 109, enums: 155, booleans: 1, variants: 18, structs: 193 + 177 },
  { folders: 'netn-v4-merged-2010', classes: 112, enums: 164, booleans: 2, variants: 18, structs: 277 + 181 },
  { folders: 'siso-space-fom', classes: 5, enums: 2, booleans: 0, variants: 0, structs: 1 + 4 },
];

const compiled = new Map<string, Record<string, TypeSpec>>();

function typesIn(context: TestContext, folders: string): Record<string, TypeSpec> {
  const paths = folders.split(' ').map((folder) => requireShared(context, join('fom', folder)));
  if (!compiled.has(folders)) compiled.set(folders, byName(compileFom(paths)));
  return compiled.get(folders)!;
}

test.for(SETS)('$folders compiles with its counts', ({ folders, classes, enums, booleans, ...rest }, context) => {
  const own = Object.values(typesIn(context, folders)).filter(({ name }) => !name.startsWith('hla.'));
  const count = (wanted: string) => own.filter(({ kind }) => kind === wanted).length;
  expect({
    classes: count('class'),
    enums: count('enum'),
    variants: count('variant'),
    structs: count('struct'),
  }).toEqual({ classes, enums: enums - booleans, ...rest });
});

test('the generated code of every set passes tsc --strict', { timeout: 180_000 }, async (context) => {
  const files: Files = {};
  for (const [index, { folders }] of SETS.entries()) {
    for (const [name, text] of await emitTypeScript(Object.values(typesIn(context, folders))))
      files[`${index}/${name}`] = text;
  }
  expect(Object.keys(files)).toContain('0/link16.ts');
  expect(typeErrorsIn(files)).toEqual([]);
});

test("the three forms of RPR 2.0 give the same classes and properties, the MOM's aside", (context) => {
  const [modular, ...others] = ['rpr2-modular', 'rpr2-single-2010', 'rpr2-single-2000'].map((folder) => {
    const classes = Object.values(typesIn(context, folder)).filter(
      ({ kind, name }) => kind === 'class' && !name.includes('.HLA'),
    );
    const text = JSON.stringify(classes, (key, value) => (key === 'doc' ? undefined : value));
    return JSON.parse(text.replaceAll(`${folder.replaceAll('-', '_')}.`, ''));
  });
  expect(modular).toHaveLength(64);
  for (const other of others) expect(other).toEqual(modular);
});

test("NETN v4's additions to RPR's types stay in RPR's package, whichever folder comes first", (context) => {
  const types = typesIn(context, 'netn-v4-hla4 rpr2-modular');
  expect(typesIn(context, 'rpr2-modular netn-v4-hla4')).toEqual(types);
  expect(Object.keys(types)).toEqual(expect.arrayContaining(Object.keys(typesIn(context, 'rpr2-modular'))));
  expect(types['hla.ObjectRoot']).toMatchObject({
    properties: expect.arrayContaining([expect.objectContaining({ name: 'uniqueId' })]),
  });
});

test('a missing module is one error, with the types that it leaves unresolved', (context) => {
  const { diagnostics } = compileFom([requireShared(context, 'fom/netn-v4-hla4')]);
  const listed = /all defined by RPR: `(.*?)`/s.exec(
    readFileSync(requireShared(context, 'fom/SOURCES.md'), 'utf8'),
  )![1]!;
  const names = listed.split(/\s+/).filter((name) => name !== 'RPRboolean');
  expect(diagnostics).toMatchObject([
    { message: expect.stringContaining(`Is a module missing?\n${names.join(', ')}`) },
  ]);
  expect(formatDiagnostics(diagnostics).split('\n')).toHaveLength(4);
});

test("our list of the standard MIM's types agrees with a published MIM", (context) => {
  const user = record('User', Object.fromEntries([...STANDARD_TYPES.keys()].map((name) => [name, name])));
  const shapes = (types: Record<string, TypeSpec>) =>
    [...STANDARD_TYPES.keys()].map((name) => {
      const spec = Object.values(types).find((it) => shortName(it.name) === name);
      return spec && JSON.stringify(spec, (key, value) => (key === 'doc' ? undefined : value)).replace(/"\w+\./g, '"');
    });
  expect(shapes(typesOf(fom(dataTypes(user))))).toEqual(shapes(typesIn(context, 'netn-v4-merged-2010')));
});
