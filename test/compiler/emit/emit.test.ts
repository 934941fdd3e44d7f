import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { expect, test } from 'vitest';
import { runningPart } from '../../../compiler/emit/types-only.js';
import { emitTypeScript } from '../../../compiler/index.js';
import * as codegen from '../../../runtime/codegen1.js';
import { checkout, tempFolder, type Files } from '../../support/folders.js';
import { specsOf } from '../compile.js';
import { typeErrorsIn } from '../type-check.js';

const TYPES =
  'Object Array Error Promise Request String JSON Uint8Array Symbol default number exports require globalThis __proto__'.split(
    ' ',
  );
const MEMBERS =
  'then constructor __proto__ default delete name update toString options this new get static readonly'.split(' ');
const COMMENT = '// */ @ts-expect-error `${x}` \\u \\ " \u2028\n// * /\n//*/';

const HOSTILE = {
  'main.stl': `import "values.stl" import "circle.stl" package classes;
    ${TYPES.map((type) => `${COMMENT}\nclass ${type} { var v : values.${type}; fn f(a : sequence<u8>) -> string; }`).join('\n')}
    struct PlainBase; struct PlainValues; class Plain { var c : optional<circle.S>; }
    interface Named { var name : string; fn describe() -> string; }
    class Properties : extends Object, implements Named { ${MEMBERS.map((it) => (it === 'name' ? '' : `${COMMENT}\nvar ${it} : u8 [writable];`)).join('\n')} }
    class Methods { ${MEMBERS.map((it) => `// @param ${it} */\nfn ${it}(${it} : u8); event ${it}(${it} : u8);`).join('\n')} }
    class Clashes : extends circle.Root { var x : u8; var nextX : u8; var fImpl : u8; fn f(); fn x(); event xChanged(); }`,
  'values.stl': `package values;
    ${TYPES.map((type) => `${COMMENT}\nstruct ${type} { bytes : sequence<u8> }`).join('\n')}
    struct Fields { ${MEMBERS.map((it) => `${it} : optional<u8>`).join(', ')} }
    sequence<Tree> Tree; variant V { sequence<optional<Fields>>, Object } class Holder { var f : Fields [static]; }`,
  'circle.stl':
    'package circle; struct S; class Root { var r : u8; } class Leaf : extends classes.Plain { var z : u8; }',
};

const USES = `package uses;
  struct Place { x : f32, note : optional<string> }
  enum Mode : u8 { on, off }
  interface Named { fn describe() -> string; }
  class Base { var serial : u64 [static]; var label : optional<string> [static]; var size : u8 = 1 [static]; }
  class Thing : extends Base, implements Named { var path : sequence<Place> [writable]; var mode : Mode; }`;

const USER_CODE = `import type { Api } from 'sen-ts';
  import { Named, Thing, ThingBase } from '../gen/uses.js';
  import * as classes from '../gen/classes.js';
  import { HolderBase } from '../gen/values.js';
  class Impl extends ThingBase { protected override describeImpl() { return Promise.resolve('a'); } }
  const thing = new Impl('t', { serial: 1n });
  thing.setNextPath([{ x: 1 }, { x: 2, note: null }]);
  export const note: string | null = thing.path[0]!.note;
  export const named = (api: Api): Named[] => [...api.select(Thing, 'a.b'), ...api.select(Named, 'a.b')];
  new (class extends HolderBase {})('h', { f: { then: 1 } });
  export const make = (Properties: new (name: string, values: classes.PropertiesValues) => unknown) => new Properties('p', {});
  // @ts-expect-error A static property is missing.
  new Impl('t', {});
  // @ts-expect-error A field is missing.
  thing.setNextPath([{ note: 'a' }]);
  // @ts-expect-error No such enumerator.
  thing.setNextMode('of');
  // @ts-expect-error It is static.
  thing.setNextSerial(2n);
  // @ts-expect-error It is not writable.
  (null! as Thing).setNextMode('on');
  // @ts-expect-error A method is not implemented.
  export class Lazy extends ThingBase {}`;

async function generated(...sources: (string | Files)[]): Promise<Files> {
  const files = await emitTypeScript(sources.flatMap((source) => specsOf(source)));
  return Object.fromEntries([...files].map(([name, text]) => [`gen/${name}`, text]));
}

test('generated code passes tsc --strict, and types what users write', { timeout: 120_000 }, async () => {
  const manual = readFileSync(join(checkout, 'docs/stl.md'), 'utf8');
  const block = (language: string) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(manual)![1]!;
  const files = {
    ...(await generated(HOSTILE, USES, block('stl'))),
    'src/uses.ts': USER_CODE,
    'src/counter.ts': block('ts'),
  };
  expect(typeErrorsIn(files)).toEqual([]);
});

test.for([
  { first: 'classes', part: runningPart },
  { first: 'circle', part: runningPart },
  { first: 'circle', part: String },
])(
  'hostile names and a circle of imports work, starting from $first (%#)',
  { timeout: 60_000 },
  async ({ first, part }) => {
    const files = Object.entries(await generated(HOSTILE));
    const folder = tempFolder(Object.fromEntries(files.map(([name, text]) => [name, part(text as string)])));
    const jiti = createJiti(folder, {
      virtualModules: { 'sen-ts/codegen1': codegen },
      fsCache: false,
      interopDefault: false,
    });
    const load = (name: string) => jiti(join(folder, 'gen', `${name}.ts`));
    load(first);
    const classes = load('classes');
    expect(classes.Object.name).toBe('classes.Object');
    expect(classes.default$.type.doc).toBe(specsOf(HOSTILE)[0]!.doc);
    const object = new classes.PropertiesBase('p', {
      then: 1,
      constructor: 2,
      ['__proto__']: 3,
      delete: 4,
      name: 'own',
    });
    expect([object.then$, object.constructor$, object.__proto__$, object.delete, object.name$, object.name]).toEqual([
      1,
      2,
      3,
      4,
      'own',
      'p',
    ]);
    expect(object).toBeInstanceOf(classes.ObjectBase);
    expect(new classes.PlainBase$('p').className).toBe('classes.Plain');
    expect(new classes.ClashesBase('c', { r: 7 }).r).toBe(7);
    expect(new (load('circle').LeafBase)('l').c).toBeNull();
  },
);

test('the order of the specs changes nothing', async () => {
  const specs = specsOf(HOSTILE);
  expect(await emitTypeScript(specs.toReversed())).toEqual(await emitTypeScript(specs));
});
