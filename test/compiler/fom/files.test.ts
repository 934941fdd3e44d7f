import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileFom, formatDiagnostics } from '../../../compiler/index.js';
import { defaultValue } from '../../../runtime/types/default-value.js';
import { isClass } from '../../../runtime/types/descriptors.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { readSpecs } from '../../../runtime/types/read-specs.js';
import { toJson } from '../../../runtime/types/to-json.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { compile, specsOf } from '../compile.js';
import {
  array,
  attribute,
  dataTypes,
  enumeration,
  fom,
  objectClass,
  objects,
  problemsOf,
  record,
  tag,
  typesOf,
  variant,
} from './write-fom.js';

const CAR = objectClass('Car', attribute('Gear', 'Gear', { semantics: 'Costs 5 €,\nor more' }));
const GEAR = dataTypes(enumeration('Gear', ['Low', 1]));
const MODULE = fom(objects(CAR), GEAR);
const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>\n${MODULE}`;
const inNamespace = (name: string) => MODULE.replace('<objectModel', `<objectModel xmlns="${name}"`);

test.for(
  Object.entries({
    'IEEE 1516-2010': inNamespace('http://standards.ieee.org/IEEE1516-2010'),
    'the draft of 2010': inNamespace('http://www.sisostds.org/schemas/IEEE1516-2010'),
    'HLA 4': inNamespace('http://standards.ieee.org/IEEE1516-2025'),
    'a namespace prefix': MODULE.replace(/<(\/?)/g, '<$1omt:'),
    'IEEE 1516-2000': `<!DOCTYPE objectModel SYSTEM "hla.dtd"><objectModel><objects><objectClass name="HLAobjectRoot">
    <objectClass name="Car"><attribute name="Gear" dataType="Gear" semantics="Costs 5 €,&#10;or more"/></objectClass>
    </objectClass></objects><dataTypes><enumeratedDataTypes><enumeratedData name="Gear" representation="HLAoctet">
    <enumerator name="Low" values="1"/></enumeratedData></enumeratedDataTypes></dataTypes></objectModel>`,
    'no root class': fom(tag('objects', {}, CAR), GEAR),
    'values on lines of their own': MODULE.replace(/>(\w+)</g, '>\n  $1\n<'),
    'CDATA and comments': MODULE.replace('>Car<', '><![CDATA[C]]><!-- c -->ar<'),
    'a BOM, CRLF and a blank first line': `\uFEFF\n${declared('UTF-8')}`.replaceAll('\n', '\r\n'),
    'UTF-16 that declares UTF-8': Buffer.from(`\uFEFF${declared('UTF-8')}`, 'utf16le'),
    'UTF-8 that declares Latin-1': declared('ISO-8859-1'),
    'Windows-1252 that declares UTF-8': Buffer.from(declared('UTF-8').replace('€', '\x80'), 'latin1'),
    'a stray byte in UTF-8': Buffer.concat([Buffer.from(MODULE), Buffer.from('<!-- \xe9 -->', 'latin1')]),
    'its declared encoding': Buffer.from(declared('ISO-8859-15').replace('€', '\xa4'), 'latin1'),
  }),
)('a module reads the same with %s', ([, content]) => {
  const types = typesOf({ 'P/M.XML': content, 'P/._M.xml': '\0', 'P/notes.txt': 'x' });
  expect(types).toEqual(typesOf(MODULE));
  expect(types['p.Car']).toMatchObject({ properties: [{ type: 'p.Gear', doc: 'Costs 5 €,\nor more' }] });
});

test.for([
  ['<objectModel>😀😀\n<a>\n</b></objectModel>', /^M.xml:3 .*not well-formed XML: Missing end tag for element a$/],
  ['<!DOCTYPE a [<!ENTITY e "text">]>\n<objectModel>&e;</objectModel>', /^M.xml:2 .*entity isn't defined: &e;/],
  [fom('<a>'.repeat(64) + '</a>'.repeat(64)), /^M.xml:2 .*deeper than the limit of 64/],
  [fom('<a>'.repeat(50_000)), /deeper than the limit of 64/],
  [fom(objects('<objectClass/>')), /^M.xml:4 "<objectClass" this <objectClass> has no name/],
  ['', /^M.xml:1 .*Root element is missing/],
  ['<html/>', /^M.xml:1 "<html" warning: this file is left out/],
] as const)('a bad file is reported: %#', ([text, expected]) => {
  expect(problemsOf({ 'p/A.xml': MODULE, 'p/M.xml': text })).toEqual([expect.stringMatching(expected)]);
});

test('an empty or unreadable file in a layout is left out with a warning', () => {
  expect(problemsOf({ 'p/M.xml': MODULE, 'q/N.xml': Buffer.alloc(8), 'map.xml': '\n' })).toEqual([
    expect.stringMatching(/^warning: cannot read N.xml: it is not text/),
    'warning: map.xml is empty, so it is left out',
  ]);
});

test('a wrong path is reported', () => {
  const top = tempFolder({ 'p/M.xml': MODULE, 'empty/a.txt': '' });
  const problem = (folder: string, ...mappings: string[]) =>
    formatDiagnostics(
      compileFom([join(top, folder)], { mappings: mappings.map((name) => join(top, name)) }).diagnostics,
    );
  expect(problem('q')).toContain('there is no such folder');
  expect(problem('p/M.xml')).toContain('Name the folder that holds the modules');
  expect(problem('empty')).toContain('holds no FOM module');
  expect(problem('p', 'map.xml')).toContain('there is no such file');
  expect(problem('p', 'p/M.xml')).toContain('expected a mapping, which begins with <senMapping>, got <objectModel>');
});

test('an STL import brings the whole layout, and may build on it', () => {
  const specs = specsOf({
    'main.stl': 'import "p/M.xml" import "q/N.xml" package a; class Taxi : extends p.Car { var at : r.Point; }',
    'p/M.xml': MODULE,
    'q/N.xml': fom(dataTypes(enumeration('Gear', ['High', 2]))),
    'r/O.xml': fom(dataTypes(record('Point', {}))),
    'build/report.xml': '<testsuite>',
  });
  expect(specs.map(({ name }) => name)).toEqual(['hla.ObjectRoot', 'p.Car', 'p.Gear', 'r.Point', 'a.Taxi']);
  expect(specs[2]).toMatchObject({ enumerators: [{ name: 'low' }, { name: 'high' }] });
});

test("a FOM's error is not followed by one for each use of its types", () => {
  const { diagnostics } = compile({
    'main.stl': 'import "p/M.xml" package a; sequence<p.Gear> G;',
    'p/M.xml': '<objectModel>',
  });
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('not well-formed') }]);
});

test('any modules give types that link, or errors with a place, whatever the order of their folders', () => {
  const name = fc.constantFrom('A', 'a', 'A_', 'B', 'MaybeA', 'ObjectRoot', '2', 'HLAoctet', 'HLAhandle');
  const used = fc.oneof(name, fc.constantFrom('HLAoctet', 'HLAcount', 'NA'));
  const type = fc.oneof(
    fc.tuple(name, fc.dictionary(name, used, { maxKeys: 2 })).map((args) => record(...args)),
    fc.tuple(name, used, fc.constantFrom('0', '2', 'Dynamic')).map((args) => array(...args)),
    fc.tuple(name, fc.array(fc.tuple(name, fc.nat(3)), { maxLength: 3 })).map(([it, all]) => enumeration(it, ...all)),
    fc
      .tuple(name, fc.array(fc.record({ enumerator: name, name, dataType: used }), { maxLength: 3 }))
      .map(([it, all]) => variant(it, ...all)),
  );
  const module = fc
    .tuple(fc.array(type, { maxLength: 2 }), name, name, used)
    .map(([types, owner, member, held]) =>
      fom(dataTypes(...types), objects(objectClass(owner, attribute(member, held, { semantics: 'Optional.' })))),
    );
  const top = tempFolder();
  let compiled = 0;
  const property = fc.property(module, module, (first, second) => {
    writeFiles(top, { 'p/M.xml': first, 'hla/N.xml': second });
    const folders = ['p', 'hla'].map((folder) => join(top, folder));
    const { specs, diagnostics } = compileFom(folders);
    expect(compileFom(folders.toReversed()).specs).toEqual(specs);
    expect(diagnostics.filter(({ file }) => !file)).toEqual([]);
    for (const linked of linkTypes(readSpecs(specs)).values())
      if (!isClass(linked)) toJson(linked, defaultValue(linked));
    if (specs.length > 0) compiled++;
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
  expect(compiled).toBeGreaterThan(10);
});
