import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { parse } from 'yaml';
import { ValueSchemas } from '../../../compiler/schema/value-schemas.js';
import { toJson } from '../../../runtime/types/to-json.js';
import { DEPOT, MARKUP } from '../../support/depot.js';
import { checkout, tempFolder } from '../../support/folders.js';
import { randomTypedValue } from '../../support/random-types.js';
import { requireProgram, requireShared } from '../../support/requirements.js';
import { Running, sen } from '../../support/sen.js';

const VAN = ['stl', 'depot/stl/depot.stl'];
const ajv = () => new Ajv({ allowUnionTypes: true, strictTypes: false, strictTuples: false });

async function generated(...args: string[]) {
  const cwd = tempFolder(DEPOT);
  expect(await sen(['generate', ...args, '-o', 'out'], { cwd })).toMatchObject({ code: 0 });
  return { cwd: join(cwd, 'out'), read: (path: string) => readFileSync(join(cwd, 'out', path), 'utf8') };
}

test('a value of any type fits the schema of its JSON form, and that of a configuration', () => {
  for (const { type, value } of fc.sample(randomTypedValue, { seed: 4, numRuns: 100 })) {
    // Ajv ignores this name in a schema.
    if (JSON.stringify(toJson(type, value)).includes('__proto__')) continue;
    for (const form of ['json', 'config']) {
      const values = new ValueSchemas(form);
      const schema = { allOf: [values.of(type)], definitions: Object.fromEntries(values.definitions) };
      const validate = ajv().compile(JSON.parse(JSON.stringify(schema)));
      expect(validate(toJson(type, value)) || validate.errors).toBe(true);
    }
  }
});

test("the configuration's schema knows components, classes and their properties", async () => {
  const { read } = await generated('json', ...VAN);
  const validate = ajv().compile(JSON.parse(read('config.schema.json')));
  const van = (values) => ({
    build: [{ name: 'sim', objects: [{ name: 'v', class: 'depot.VanImpl', serial: 1, ...values }] }],
  });
  const good = [
    null,
    van({ range: '3 km', mode: 'driving', stops: 1, load: { type: 'Crate' }, delay: '@env(X)' }),
    van({ class: 'depot.Other', any: 1 }),
  ];
  const bad = [
    ...[
      { rnage: 1 },
      { range: 1e6 },
      { range: 'far' },
      { mode: 'flying' },
      { serial: undefined },
      { stops: [256] },
    ].map(van),
    { kernel: { runMode: 'fast' } },
    { load: [{ name: 'rest', port: 70_000 }] },
  ];
  expect([good.filter((config) => !validate(config)), bad.filter((config) => validate(config))]).toEqual([[], []]);
  const types = ajv().addSchema(JSON.parse(read('types.schema.json')), 'types');
  expect(
    [{ height: 1, label: '' }, { height: 1 }].map((value) => types.validate('types#/definitions/depot.Tall', value)),
  ).toEqual([true, false]);
});

test('every example configuration validates against the generated schema', async () => {
  const examples = join(checkout, 'examples');
  const stl = readdirSync(examples, { recursive: true }).flatMap((path) =>
    path.endsWith('.stl') ? [join(examples, path)] : [],
  );
  const { read } = await generated('json', 'stl', ...stl, '-i', join(examples, 'packages/patrol/fom'));
  const validate = ajv().compile(JSON.parse(read('config.schema.json')));
  const configs = readdirSync(examples).filter((name) => name.endsWith('.yaml'));
  expect(configs.length).toBeGreaterThan(10);
  for (const name of configs) {
    expect(validate(parse(readFileSync(join(examples, name), 'utf8'), { merge: true })) || validate.errors, name).toBe(
      true,
    );
  }
});

test('PlantUML renders the diagram of RPR', async (context) => {
  const plantuml = requireProgram(context, 'plantuml');
  requireProgram(context, 'dot');
  const { cwd, read } = await generated('uml', 'fom', '-d', requireShared(context, 'fom/sen-layout/rpr'));
  expect(await new Running(plantuml, ['-tsvg', 'types.puml'], { cwd }).exited).toMatchObject({ code: 0 });
  expect(read('types.svg')).toMatch(/<text[^>]*>rpr\.Aircraft<\/text>/);
  expect(read('types.svg')).toMatch(/<text[^>]*>spatial : SpatialVariantStruct</);
}, 180_000);

test('Mermaid gets members, parents and parts', async () => {
  const { read } = await generated('uml', '--mermaid', ...VAN);
  const diagram = read('types.mmd');
  const [crate, tall, load] = ['Crate', 'Tall', 'Load'].map(
    (name) => new RegExp(`class (\\w+)\\["${name}"`).exec(diagram)[1],
  );
  for (const line of ['+honk(times : u8, text : string) Tall', `${crate} <|-- ${tall}`, `${load} *-- ${crate}`])
    expect(diagram).toContain(line);
});

test('MkDocs builds the pages, in which markup is text and every link has its target', async (context) => {
  const mkdocs = requireProgram(context, 'mkdocs');
  const build = async (...source: string[]) => {
    const { cwd, read } = await generated('mkdocs', ...source);
    expect(await new Running(mkdocs, ['build', '--strict'], { cwd }).exited).toMatchObject({ code: 0 });
    return (name: string) => read(join('site', name));
  };
  const van = (await build(...VAN))('depot.html');
  expect(van).not.toContain(MARKUP);
  expect(van).toMatch(/<td>How far it can go\. (&lt;|&#60;)img\/src=x/);
  const rpr = (await build('fom', '-d', requireShared(context, 'fom/sen-layout/rpr')))('rpr.html');
  const targets = new Set(rpr.match(/(?<=href="rpr\.html#)\w+/g));
  expect(targets.size).toBeGreaterThan(200);
  expect([...targets].filter((id) => !rpr.includes(` id="${id}"`))).toEqual([]);
});

test('docs/reference is up to date: npm run reference writes it', async () => {
  const fresh = join(tempFolder(), 'reference');
  expect((await new Running(process.execPath, [join(checkout, 'scripts/reference.js'), fresh]).exited).code).toBe(0);
  const pagesIn = (folder) =>
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n')]);
  expect(pagesIn(join(checkout, 'docs/reference'))).toEqual(pagesIn(fresh));
});

test('the TextMate grammar colours STL', async () => {
  const folder = join(checkout, 'editors/vscode');
  const [{ path, scopeName }] = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).contributes.grammars;
  expect(existsSync(join(folder, path))).toBe(true);
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(join(folder, path), 'utf8')),
  }).loadGrammar(scopeName);
  const line = 'abstract class A : extends b.B { var min : array<u8, 3> [static]; fn go(const : string); } // class';
  const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
  const kinds = tokens.flatMap(({ startIndex, endIndex, scopes }) => {
    const word = line.slice(startIndex, endIndex).trim();
    return /\w/.test(word) ? [`${word} ${scopes.at(-1).split('.').slice(0, 2).join('.')}`] : [];
  });
  expect(kinds.join(', ')).toBe(
    'abstract storage.modifier, class storage.type, A entity.name, extends storage.modifier, b.B entity.other, var storage.type, ' +
      'min variable.other, array storage.type, u8 support.type, 3 constant.numeric, static storage.modifier, fn storage.type, ' +
      'go entity.name, const variable.other, string support.type, class comment.line',
  );
});
