import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileStl, formatDiagnostics } from '../../../compiler/index.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { requireShared } from '../../support/requirements.js';
import { specsOf } from '../compile.js';

const MANUAL = [...readFileSync(join(checkout, 'docs/stl.md'), 'utf8').matchAll(/```stl\n(.*?)```/gs)].map(
  (m) => m[1]!,
);

test('every example of the manual compiles', () => {
  expect(MANUAL.length).toBeGreaterThan(2);
  for (const example of MANUAL) expect(specsOf(example)).not.toEqual([]);
});

test('value types', () => {
  expect(
    specsOf(`package a.b;
      enum Color : i8 { red, green = -3, blue, }
      struct Point3 : Point { z : optional<array<f32, 2>>, }
      struct Point { x : f32 };
      variant Shape { Point, a.b.Point3, f64, Other : f64, sequence<u8, 0x10> }
      sequence<Shape, 16> Short;  array<b.Color, 3> Rgb;  optional<string> Maybe;  alias Id u64;
      quantity<f64, deg> Latitude [min: -90.0, max: 9e1,];`),
  ).toEqual([
    {
      kind: 'enum',
      name: 'a.b.Color',
      storage: 'i8',
      enumerators: [
        { name: 'red', key: 0 },
        { name: 'green', key: -3 },
        { name: 'blue', key: -2 },
      ],
    },
    {
      kind: 'struct',
      name: 'a.b.Point3',
      parent: 'a.b.Point',
      fields: [{ name: 'z', type: { kind: 'optional', element: { kind: 'array', element: 'f32', length: 2 } } }],
    },
    { kind: 'struct', name: 'a.b.Point', fields: [{ name: 'x', type: 'f32' }] },
    {
      kind: 'variant',
      name: 'a.b.Shape',
      alternatives: [
        { name: 'Point', type: 'a.b.Point' },
        { name: 'Point3', type: 'a.b.Point3' },
        { name: 'f64', type: 'f64' },
        { name: 'Other', type: 'f64' },
        { name: 'sequence<u8, 16>', type: { kind: 'sequence', element: 'u8', max: 16 } },
      ],
    },
    { kind: 'sequence', name: 'a.b.Short', element: 'a.b.Shape', max: 16 },
    { kind: 'array', name: 'a.b.Rgb', element: 'a.b.Color', length: 3 },
    { kind: 'optional', name: 'a.b.Maybe', element: 'string' },
    { kind: 'alias', name: 'a.b.Id', target: 'u64' },
    { kind: 'quantity', name: 'a.b.Latitude', storage: 'f64', unit: 'deg', min: -90, max: 90 },
  ]);
});

test('classes', () => {
  const [, base, thing] = specsOf(`package a;
    interface Named { fn describe() -> string [const]; }
    abstract class Base { var id2 : u32 [static]; }
    class Thing : extends Base implements Named {
      var level : f32 = 0.5 [writable, checked, confirmed, tag: vital, tag: 'two words'];
      fn describe() -> string [const];
      fn move(to : f32, speed : f32,) -> void [bestEffort, local, deferred];
      event moved() [confirmed];
    }`);
  expect(base).toEqual({
    kind: 'class',
    name: 'a.Base',
    abstract: true,
    properties: [{ name: 'id2', type: 'u32', access: 'static' }],
  });
  expect(thing).toEqual({
    kind: 'class',
    name: 'a.Thing',
    parent: 'a.Base',
    interfaces: ['a.Named'],
    properties: [
      {
        name: 'level',
        type: 'f32',
        default: 0.5,
        access: 'writable',
        checked: true,
        transport: 'confirmed',
        tags: ['vital', 'two words'],
      },
    ],
    methods: [
      { name: 'describe', args: [], returns: 'string', const: true },
      {
        name: 'move',
        args: [
          { name: 'to', type: 'f32' },
          { name: 'speed', type: 'f32' },
        ],
        transport: 'bestEffort',
        local: true,
        deferred: true,
      },
    ],
    events: [{ name: 'moved', args: [], transport: 'confirmed' }],
  });
});

test('defaults stay exact', () => {
  const [spec] = specsOf(`package a; struct S { a : u64 = 18446744073709551615, b : f64 = -0, c : Duration = 10 ms,
    d : bool = true, e : E = true, f : optional<u8> = null, g : f32 = NaN, h : string = '', i : Duration = "1 s" }
    enum E : u8 { false, true }`);
  expect(spec).toMatchObject({
    fields: ['18446744073709551615', '-0', '10 ms', true, 'true', null, 'NaN', '', '1 s'].map((value) => ({
      default: value,
    })),
  });
});

test('no word is reserved', () => {
  for (const word of 'type min tag f32 static event var fn class struct import package sequence optional extends'.split(
    ' ',
  )) {
    const specs = specsOf(`package a;\nstruct S {\n${word} : u8\n}\nenum E : u8 {\n${word},\nz }
      class C { var ${word} : u8 [tag: ${word}]; fn ${word}(\n${word} : u8); }`);
    expect(specs).toMatchObject([
      { fields: [{ name: word }] },
      { enumerators: [{ name: word }, {}] },
      { methods: [{ args: [{ name: word }] }] },
    ]);
  }
});

test('a type may hold itself through a sequence, an optional or a variant', () => {
  expect(specsOf('package a; struct T { a : sequence<T>, b : optional<T>, c : V } variant V { T, u8 }')).toHaveLength(
    2,
  );
});

test('comments document what they stand above or behind', () => {
  const specs = specsOf(`// A licence.
package a;
// A stray remark.

// ------------
// Above,
// twice.
struct A { x : u8, y : u8 } // Behind.
struct B // Head.
{
  x : u8, // Of x,
          // still.
  /** Of y. */
  y : u8 /* Too. */
  // Of nothing.
}
class C {
  // Moves.
  // @param to Where,
  //   exactly.
  fn move(to : u8, // Hidden by the tag.
          by : u8  // How.
  );
} // The class.
// The end.`);
  expect(specs).toMatchObject([
    { doc: 'Above,\ntwice.\nBehind.' },
    { doc: 'Head.', fields: [{ doc: 'Of x,\nstill.' }, { doc: 'Of y.\nToo.' }] },
    { doc: 'The class.', methods: [{ doc: 'Moves.', args: [{ doc: 'Where, exactly.' }, { doc: 'How.' }] }] },
  ]);
  expect(specs[0]).toHaveProperty('fields', [
    { name: 'x', type: 'u8' },
    { name: 'y', type: 'u8' },
  ]);
});

test('names resolve in the package, below a shared prefix, and in any loaded file', () => {
  const [spec] = specsOf({
    'p/stl/x/main.stl':
      'package co.app; import "same.stl"; import "stl/geo.stl" struct S { a : T, b : geo.T, c : far.T }',
    'p/stl/x/same.stl': 'import "main.stl" package co.app; struct T;',
    'p/stl/geo.stl': "import 'x\\far.stl' package co.geo; struct T;",
    'p/stl/x/far.stl': 'package far; struct T;',
  });
  expect(spec).toMatchObject({ fields: [{ type: 'co.app.T' }, { type: 'co.geo.T' }, { type: 'far.T' }] });
});

test('a file that two paths reach is read once', () => {
  const folder = tempFolder({
    'main.stl': 'import "lib/b.stl" import "link/b.stl" import "b.stl"',
    'lib/b.stl': 'package b; struct B;',
  });
  symlinkSync(join(folder, 'lib'), join(folder, 'link'), 'junction');
  const { files, diagnostics } = compileStl([join(folder, 'main.stl')], { importDirs: [join(folder, 'lib')] });
  expect(diagnostics).toEqual([]);
  expect(files.map((file) => [basename(file.path), file.package])).toEqual([
    ['main.stl', ''],
    ['b.stl', 'b'],
  ]);
});

test("the STL in Sen's page on recording compiles", (context) => {
  const page = readFileSync(requireShared(context, 'reference/sen-recording.txt'), 'utf8');
  const configuration = /^package sen.*?^struct Configuration.*?^}/ms.exec(page)![0];
  const recorder = /^import .*?^class Recorder.*?^}/ms.exec(page)![0];
  expect(specsOf(configuration)).toHaveLength(4);
  for (const own of [{}, { 'stl/sen/components/recorder/configuration.stl': configuration }]) {
    expect(
      linkTypes(specsOf({ 'recorder.stl': recorder, ...own })).get('sen.components.recorder.Recorder'),
    ).toMatchObject({
      properties: [{ name: 'settings', access: 'static' }, { name: 'state' }],
      methods: [{}, {}, { returns: { name: 'sen.db.OutStats' } }],
    });
  }
});

test('any edit of a good file gives specs that link, or errors with a place', () => {
  const path = join(tempFolder(), 'main.stl');
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.option(fc.nat())), { minLength: 1, maxLength: 5 });
  const property = fc.property(fc.constantFrom(...MANUAL), edits, (example, list) => {
    const pieces = example.replace(/\/\/.*/g, '').match(/\w+\s*|\S\s*/g)!;
    for (const [at, count, from] of list)
      pieces.splice(at % pieces.length, count, from === null ? '' : pieces[from % pieces.length]!);
    const text = pieces.join('');
    writeFileSync(path, text);
    const { specs, diagnostics } = compileStl([path]);
    expect(linkTypes(specs).has('?')).toBe(false);
    expect(JSON.stringify(specs)).not.toContain('"?"');
    for (const { offset } of diagnostics) expect(offset).toBeLessThanOrEqual(text.length);
    expect(formatDiagnostics(diagnostics)).not.toMatch(/undefined|NaN/);
  });
  fc.assert(property, { seed: 2, numRuns: 600 });
});
