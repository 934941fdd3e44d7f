import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PackageLoader } from '../../../host/packages/index.js';
import { Component, SenError } from '../../../runtime/index.js';
import { tempFolder, writeFiles } from '../../support/folders.js';

const STL = `package shop.demo;
class Counter { var step : u32 [static]; fn fail(); }
abstract class Shape { var area : f64; }
`;
const CODE = `import { CounterBase } from '../gen/shop.demo.js';
export class CounterImpl extends CounterBase {}
export class Unrelated {}
export const answer = 42;
`;

const load = (configDir, names = ['demo']) => new PackageLoader({ configDir }).load(names);
const withCode = (code) => tempFolder({ 'demo/stl/demo.stl': STL, 'demo/src/index.ts': code });

test('offers exported classes by both their names, and plain STL classes unless abstract', async () => {
  const [demo] = await load(withCode(CODE));
  expect([...demo.classes.keys()].sort()).toEqual(['demo.CounterImpl', 'shop.demo.Counter', 'shop.demo.CounterImpl']);
  expect(demo.types.map(({ name }) => name).sort()).toEqual(['shop.demo.Counter', 'shop.demo.Shape']);
  expect(demo.component).toBeUndefined();
  for (const { create } of demo.classes.values()) {
    expect(new create('c', { step: 3 })).toMatchObject({ name: 'c', step: 3, className: 'shop.demo.Counter' });
  }
});

test('an export takes the place of the plain class of that name', async () => {
  const [demo] = await load(
    withCode(CODE.replace('CounterImpl extends CounterBase {', 'Counter extends CounterBase { own = 1;')),
  );
  expect(new (demo.classes.get('shop.demo.Counter').create)('c', { step: 1 }).own).toBe(1);
});

test.each([
  ['an ES module', { 'src/index.js': CODE, 'package.json': '{"type": "module"}' }],
  ['CommonJS', { 'src/index.js': "exports.CounterImpl = class extends require('../gen/shop.demo').CounterBase {};" }],
  ['UTF-16 with CRLF', { 'src/index.ts': Buffer.from(`\ufeff${CODE.replaceAll('\n', '\r\n')}`, 'utf16le') }],
  ['several files', { 'src/index.ts': "export * from './a/b.js';", 'src/a/b.ts': CODE.replace('../', '../../') }],
])('loads code that is %s', async (_, files) => {
  const root = tempFolder({ 'stl/demo.stl': STL, ...files });
  const [demo] = await load(root, [root]);
  expect(demo.classes.has('shop.demo.CounterImpl')).toBe(true);
});

test('sen-ts is the running copy, even where another is installed', async () => {
  const folder = tempFolder({
    'node_modules/sen-ts/package.json': '{"name": "sen-ts", "main": "index.js"}',
    'node_modules/sen-ts/index.js': 'throw new Error("the wrong copy")',
    'demo/src/index.ts': `import { Component, SenError } from 'sen-ts';
      import { connect } from 'sen-ts/client';
      export default class extends Component { static seen = [SenError, typeof connect]; }`,
  });
  const [{ component }] = await load(folder);
  expect(component.plugin.prototype).toBeInstanceOf(Component);
  expect(component.plugin.seen).toEqual([SenError, 'function']);
  expect(component.configType).toBeUndefined();
});

test.each(['Configuration', 'Config'])("a component's settings are its own struct %s", async (name) => {
  const folder = tempFolder({
    'base/stl/base.stl': 'package base; struct Configuration { a : u8 }',
    'demo/stl/demo.stl': `import "stl/base.stl"\npackage demo; struct ${name} { base : base.Configuration }`,
    'demo/src/index.ts': "import { Component } from 'sen-ts'; export default class extends Component {}",
  });
  const [demo] = await load(folder, ['demo', 'base']);
  expect(demo.component.configType.name).toBe(`demo.${name}`);
});

test("packages import each other's STL and code, and the built-in STL", async () => {
  const folder = tempFolder({
    'a/stl/a.stl': 'package a; class Animal { var legs : u8; }',
    'a/stl/zoo.stl': 'import "b.stl"\npackage zoo; struct Cage { size : b.Size }',
    'a/src/index.ts': "import { AnimalBase } from '../gen/a.js'; export class Animal extends AnimalBase {}",
    'b/stl/b.stl': `import "stl/a.stl"\nimport "stl/sen/kernel/basic_types.stl"
      package b; struct Size { width : f32 } class Dog : extends a.Animal { var tricks : sen.kernel.StringList; }`,
    'b/src/index.ts': "import { Animal } from '../../a/src/index.js'; export class Cat extends Animal {}",
  });
  const [b, a] = await load(folder, ['b', 'a']);
  expect([...b.classes.keys()].sort()).toEqual(['a.Cat', 'b.Cat', 'b.Dog']);
  expect(new (b.classes.get('b.Dog').create)('rex', { legs: 4, tricks: ['sit'] })).toMatchObject({
    legs: 4,
    tricks: ['sit'],
  });
  expect(b.classes.get('b.Cat').create.prototype).toBeInstanceOf(a.classes.get('a.Animal').create);
});

test('one loader runs a package once, and a new loader sees edits', async () => {
  const folder = withCode(CODE);
  const loader = new PackageLoader({ configDir: folder });
  const [[first], [second]] = await Promise.all([loader.load(['demo']), loader.load(['./demo'])]);
  expect(first.classes.get('demo.CounterImpl').create).toBe(second.classes.get('demo.CounterImpl').create);
  writeFiles(folder, { 'demo/src/index.ts': CODE.replace('CounterImpl', 'Edited') });
  expect((await load(folder))[0].classes.has('demo.Edited')).toBe(true);
});

test('a default import gives a built-in or CommonJS module itself, and the default export of any other', async () => {
  const folder = tempFolder({
    'demo/node_modules/old/index.js': 'module.exports = () => "old";',
    'demo/src/new.ts': 'export default "new";',
    'demo/src/index.ts': `import path from 'node:path'; import old from 'old'; import fresh from './new.js';
      throw new Error(path.posix.join(old(), fresh));`,
  });
  await expect(load(folder)).rejects.toThrow('index.ts: old/new');
});

test("a stack trace gives the user's own file and line", async () => {
  const folder = withCode(`import { CounterBase } from '../gen/shop.demo.js';
    interface Gone {
      a: number;
    }
    enum Mode { on, off }
    export class CounterImpl extends CounterBase {
      #mode: Mode = Mode.on;
      failImpl(): void {
        throw new Error('on line 9 ' + this.#mode);
      }
    }`);
  const [demo] = await load(folder);
  const counter = new (demo.classes.get('demo.CounterImpl').create)('c', { step: 1 });
  const stack = expect.stringMatching(/CounterImpl\.failImpl \(.*demo.src.index\.ts:9:/);
  expect(() => counter.failImpl()).toThrow(expect.objectContaining({ stack }));
});

test.each([
  ['a syntax error', 'const a = 1;\r\nconst b = ;', /index\.ts:2:11.*Unexpected token[^]*const b = ;\n.*\^/],
  ['a syntax error in an imported file', "import './broken.js';", /broken\.ts:1:7/],
  ['top-level await', 'await 1;', /index\.ts: a package cannot use await outside a function/],
  ['a missing dependency', "import 'not-there';", /index\.ts: it imports "not-there", which is not installed/],
  ['a missing file', "import './lost.js';", /imports\.ts: it imports ".\/gone.js", which does not exist/],
  [
    'a wrong generated file',
    "import '../gen/demo.js';",
    /gen\/demo\.js, but none of its STL files says "package demo;"/,
  ],
  ['an error at load', '\n\nthrow new Error("boom");', /index\.ts: boom\n +at .*index\.ts:3:\d+\)?$/],
])('explains %s', async (_, code, message) => {
  const folder = tempFolder({
    'demo/src/index.ts': code.replace('lost', 'imports'),
    'demo/src/imports.ts': "import './gone.js';",
    'demo/src/broken.ts': 'const = 1;',
  });
  await expect(load(folder)).rejects.toMatchObject({ code: 'invalid-file', message: expect.stringMatching(message) });
});

test('reports every fault of the STL, with its place', async () => {
  const folder = tempFolder({ 'demo/stl/demo.stl': 'package demo;\nstruct A { a : Nope }\nstruct B { b : Neither }' });
  const { diagnostics } = await load(folder).catch((error) => error);
  expect(diagnostics.map(({ file }) => file.path)).toEqual(Array(2).fill(join(folder, 'demo/stl/demo.stl')));
});
