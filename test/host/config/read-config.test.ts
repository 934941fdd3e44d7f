import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { DiagnosticsError, formatDiagnostics } from '../../../compiler/text/diagnostics.js';
import { plainOf } from '../../../host/config/nodes.js';
import { parseYaml } from '../../../host/config/parse-yaml.js';
import { printConfig } from '../../../host/config/print-config.js';
import { Problems } from '../../../host/config/problems.js';
import { readConfig } from '../../../host/config/read-config.js';
import { tempFolder, type Files } from '../../support/folders.js';

function rootOf(files: Files | string, env = {}) {
  const folder = tempFolder(typeof files === 'string' ? { 'a.yaml': files } : files);
  const problems = new Problems();
  const { root } = readConfig(join(folder, 'a.yaml'), { env }, problems);
  problems.conclude();
  return root;
}
const read = (files: Files | string, env = {}) => plainOf(rootOf(files, env));
const print = (files: Files | string, env = {}) => printConfig(rootOf(files, env));

function refusal(files: Files | string, env = {}): string {
  try {
    read(files, env);
  } catch (error) {
    if (error instanceof DiagnosticsError) return formatDiagnostics(error.diagnostics);
    throw error;
  }
  throw new Error('the configuration was accepted');
}

describe('YAML', () => {
  test.each(['', '\n', '# nothing\n', '---\n'])('an empty file is valid: %j', (text) => {
    expect(read(text)).toEqual({});
  });

  test('numbers stay exact', () => {
    expect(read('a: [9007199254740993, 18446744073709551615, -9223372036854775808, -0, .nan, -.inf, 0x1F]')).toEqual({
      a: [9007199254740993n, 2n ** 64n - 1n, -(2n ** 63n), -0, NaN, -Infinity, 31],
    });
  });

  test('own keys win over merged ones, and earlier merged maps over later', () => {
    const text = 'a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}\nd: {<<: *a, y: 4}';
    expect(read(text)).toMatchObject({ c: { x: 3, y: 1, z: 2 }, d: { x: 1, y: 4 } });
  });

  test('__proto__ is a key like any other', () => {
    expect(Object.keys(read('__proto__: {x: 1}') as object)).toEqual(['__proto__']);
  });

  const text = 'a: é\nb: |\n  x\n  y\n';
  test.each([
    ['BOM', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ])('%s reads like a clean file', (_, bytes) => {
    expect(read({ 'a.yaml': bytes })).toEqual({ a: 'é', b: 'x\ny\n' });
  });

  const bomb = Array.from({ length: 30 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join('\n');
  const tower = Array.from({ length: 70 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}]`).join('\n');
  test.each([
    ['a repeated key', 'a: 1\na: 2', /a\.yaml:2:1: error: the key "a" is given twice/],
    ['a tab', 'a:\n\tb: 1', /a\.yaml:2:1: error: .*tab/],
    ['an open list', 'a: [1, 2\nb: 3', /a\.yaml:2:1: error/],
    ['a misspelt alias', 'a: &base 1\nb: *bsae', /a\.yaml:2:4: .*Did you mean "base"/],
    ['an alias in itself', 'a: &a [*a]', /a\.yaml:1:8: .*inside the value/],
    ['a merge of a scalar', 'a: {<<: 3}', /a\.yaml:1:9: .*merges maps/],
    ['two documents', 'a: 1\n---\nb: 2', /a\.yaml:2:1: .*one YAML document/],
    ['a list at the top', '- a', /a\.yaml:1:1: .*got a list/],
    ['an alias bomb', `a0: &a0 x\n${bomb}`, /limit of 16 MiB/],
    ['nesting through aliases', `a0: &a0 x\n${tower}`, /limit of 64 levels/],
    ['deep nesting', `a: ${'['.repeat(70)}${']'.repeat(70)}`, /limit of 64 levels/],
    ['nesting past the stack', `a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, /limit of 64 levels/],
    ['a huge file', '#'.repeat(17 * 2 ** 20), /limit of 16 MiB/],
  ])('%s is refused', (_, text, message) => {
    expect(refusal(text)).toMatch(message);
  });

  test('any text gives a tree or diagnostics, whose places lie in the file', () => {
    const pieces = [...'[]{}:,-#"\'\n\t |>?!\\', ': ', '\n  ', 'a', '&a ', '*a', '<<', '@env(A)', '@env(B', '@env(C,)'];
    const check = (parts: string[]) => {
      const [text, problems] = [parts.join(''), new Problems()];
      const root = parseYaml({ path: 'a.yaml', text }, { A: 'x: [\n' }, problems);
      try {
        problems.conclude();
      } catch (error) {
        for (const { offset } of (error as DiagnosticsError).diagnostics)
          expect(offset).toBeLessThanOrEqual(text.length);
        return;
      }
      expect(root).toBeDefined();
    };
    fc.assert(fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 20 }), check), { seed: 1, numRuns: 1000 });
  });
});

describe('@env', () => {
  test('is replaced before parsing', () => {
    const text = 'a: @env(N)\nb: [@env(L), "@env(X, f(1), 2)"]\nc: x@env(E, unused)y\nd: @env(X,)';
    expect(read(text, { N: '5', L: '1, 2', E: '' })).toEqual({ a: 5, b: [1, 2, 'f(1), 2'], c: 'xy', d: null });
  });

  test('backslashes before it are halved, and an odd count leaves it literal', () => {
    const text = String.raw`a: ['\@env(N)', '\\@env(N)', '\\\@env(N)', 'c:\\d']`;
    expect(read(text, { N: '5' })).toEqual({ a: ['@env(N)', '\\5', '\\@env(N)', 'c:\\\\d'] });
  });

  test('is left alone in a comment, and a # in a string is none', () => {
    expect(read('# @env(GONE)\na: "# @env(N)" # @env(GONE)\nb: |\n  # @env(N)\n', { N: '5' })).toEqual({
      a: '# 5',
      b: '# 5\n',
    });
  });

  test('every missing variable is reported', () => {
    const message = refusal('a: @env(PROT)\nb: [1, @env(toString)]', { PORT: '1' });
    expect(message).toMatch(/a\.yaml:1:4: error: the environment variable PROT is not set. Did you mean "PORT"/);
    expect(message).toMatch(/a\.yaml:2:8: error: .* toString is not set/);
  });

  test('a place after a longer value is the one in the file', () => {
    expect(refusal('a: [@env(L), *x]', { L: '1,\n  2,\n  333333333333' })).toMatch(/a\.yaml:1:14: /);
  });
});

describe('a secret from @env', () => {
  const ADVICE = /^\S*a\.yaml:\d+:\d+: error: .*Put quotes around the @env\(\.\.\.\)/;
  const marked = [...'!*|&>#@%'].map((mark) => `${mark}Hunter2`);

  test.each([...marked, '|', '&Hunter2 x', 'x #Hunter2', '[*Hunter2]', 'x\nHunter2: 1'])(
    '%j is refused without quotes, and arrives whole within them',
    (X) => {
      const message = refusal('password: @env(X)', { X });
      expect(message).toMatch(ADVICE);
      expect(message).toContain('a.yaml:1:11:');
      expect(message).not.toContain('Hunter2');
      if (!X.includes('\n')) expect(read("password: '@env(X)'", { X })).toEqual({ password: X });
    },
  );

  test.each([
    ['a: @env(MY_TOKEN)', '!Hunter2'],
    ['a: &a @env(X)\npassword: *a', '!Hunter2'],
    ['tokens: [@env(X)]', '&Hunter2'],
    ['password: @env(UNSET, !Hunter2)', ''],
    ['a: {password: @env(X)}', 'x,Hunter2'],
    ['a: {password: @env(X)}', ',Hunter2'],
    ["password: '@env(X)'", "x' Hunter2"],
    ['password: "@env(X)"', '\\UHunter2x'],
  ])('is not quoted by the refusal of %j with %j', (text, X) => {
    const message = refusal(text, { X, MY_TOKEN: X });
    expect(message).toMatch(ADVICE);
    expect(message).not.toContain('Hunter2');
  });

  test('or written out is refused, unquoted, if it looks like a tag', () => {
    const message = refusal('password: !Hunter2', {});
    expect(message).toMatch(/a\.yaml:1:11: error: .*Put quotes around it/);
    expect(message).not.toContain('Hunter2');
  });

  test('is not quoted by a mistake beside it', () => {
    expect(refusal('{a: 1}\n"@env(MY_TOKEN)"\n"@env(MY_TOKEN)"', { MY_TOKEN: 'Hunter2' })).not.toContain('Hunter2');
  });

  test.each([
    ['b: &b 1\na: @env(X)', '*b', { a: 1 }],
    ['a: @env(X)', '!!str 1', { a: '1' }],
    ['password: x\n@env(X)\nb: 2', 'a: &a 1 # one', { a: 1 }],
    ['a: [@env(MY_TOKENS)]', 'x, y', { a: ['x', 'y'] }],
    ['@env(MY_TOKENS)', 'token: x\na: 1', { token: 'x', a: 1 }],
    ['tokens: @env(X)', '[x, y]', { tokens: ['x', 'y'] }],
    ['privateKey: @env(X)', '|\n  x\n  y', { privateKey: 'x\ny\n' }],
    ['password: x@env(X) # note', '!y', { password: 'x!y' }],
    ['password: @env(X)', 'x\n', { password: 'x' }],
    ['password: @env(X)', '', { password: null }],
  ])('leaves %j with %j as it is', (text, X, expected) => {
    expect(read(text, { X, MY_TOKENS: X })).toMatchObject(expected);
  });
});

describe('includes', () => {
  test('merge deeply: named items by name, other lists joined, and the including file wins', () => {
    expect(
      read({
        'a.yaml':
          'include: [b.yaml, c.yaml]\nkernel: {appName: a}\nload: [{name: z}, {name: x, open: q, n: 1}]\nbuild:',
        'b.yaml': 'kernel: {appName: b, bus: b.b, clockName: b}\nload: [{name: x, open: [p], n: 2}, {name: y}]',
        'c.yaml': 'kernel: {bus: c.c}\nbuild: [{name: s}]',
      }),
    ).toEqual({
      kernel: { appName: 'a', bus: 'c.c', clockName: 'b' },
      load: [{ name: 'x', open: ['p', 'q'], n: 1 }, { name: 'y' }, { name: 'z' }],
      build: [{ name: 's' }],
    });
  });

  test('another alternative of a variant replaces the included one', () => {
    const b = 'v: {type: Circle, value: {radius: 1}}\nw: {type: Circle, value: {radius: 1}}';
    const a = 'include: b.yaml\nv: {type: Square, value: {side: 2}}\nw: {value: {label: x}}';
    expect(read({ 'a.yaml': a, 'b.yaml': b })).toEqual({
      v: { type: 'Square', value: { side: 2 } },
      w: { type: 'Circle', value: { radius: 1, label: 'x' } },
    });
  });

  test('are found beside their includer, then beside the top file, and count once, in a cycle too', () => {
    expect(
      read({
        'a.yaml': 'include: [sub\\b.yaml, ./d.yaml]\nlist: [a]',
        'sub/b.yaml': 'include: [c.yaml, d.yaml]\nlist: [b]',
        'sub/c.yaml': 'include: ../a.yaml\nlist: [c]',
        'c.yaml': 'list: [wrong]',
        'd.yaml': 'list: [d]',
      }),
    ).toEqual({ list: ['c', 'd', 'b', 'a'] });
  });

  test('the mistakes of all files come in one run', () => {
    const message = refusal({ 'a.yaml': 'include: [bsae.yaml, base.yaml, sub]', 'base.yaml': '\na: *x', 'sub/x': '' });
    expect(message).toMatch(/a\.yaml:1:11: error: cannot find .* Did you mean "base.yaml"/);
    expect(message).toMatch(/a\.yaml:1:33: error: .*it is a folder/);
    expect(message).toMatch(/base\.yaml:2:4: error/);
  });
});

describe('printing', () => {
  test('keeps the spelling of numbers, the type of strings and a literal @env', () => {
    expect(print('a: [1.10, 007, "5", 18446744073709551615, True]\nb: x\\@env(N)')).toBe(
      'a:\n  - 1.10\n  - 007\n  - "5"\n  - 18446744073709551615\n  - True\nb: x\\@env(N)\n',
    );
  });

  test('hides secrets, wherever they are anchored or come from', () => {
    const text = 'x: &t s3cret\nload: [{token: *t, dbPassword: 12345, url: "nats://me:s3cret@h", k: @env(MY_TOKEN)}]';
    expect(parse(print(text, { MY_TOKEN: 's3cret' }))).toEqual({
      x: '<hidden>',
      load: [{ token: '<hidden>', dbPassword: '<hidden>', url: 'nats://<hidden>@h', k: '<hidden>' }],
    });
  });

  test.each(['a: {token: s3cret, b: *x}', 'a: {token: "s3cret", b: [}', 'a: {u: "ws://me:s3cret@h", b: *x}'])(
    'a message does not quote the secret on its line: %s',
    (text) => {
      expect(refusal(text)).toContain('a: {');
      expect(refusal(text)).not.toContain('s3cret');
    },
  );

  test('what is printed reads as the same data', () => {
    const reread = (text: string) => parseYaml({ path: 'a.yaml', text }, {}, new Problems())!;
    const check = (data: unknown) => {
      const root = reread(stringify({ data }));
      expect(plainOf(reread(printConfig(root)))).toEqual(plainOf(root));
    };
    fc.assert(fc.property(fc.jsonValue(), check), { seed: 1, numRuns: 300 });
  });
});
