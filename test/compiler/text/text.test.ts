import { join } from 'node:path';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { formatDiagnostics } from '../../../compiler/text/diagnostics.js';
import { readTextFile } from '../../../compiler/text/read-text-file.js';
import { textWidth } from '../../../compiler/text/text-width.js';
import { tempFolder } from '../../support/folders.js';

const TEXT = '// “Größe” in €\nstruct A;\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const read = (bytes: string | Uint8Array, limit = 1000) =>
  readTextFile(join(tempFolder({ f: bytes }), 'f'), limit).text;

test.for<[string, string | Uint8Array]>([
  ['UTF-8', TEXT],
  ['UTF-8 with a BOM', `\uFEFF${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['UTF-16LE with a BOM', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16BE with a BOM', utf16(`\uFEFF${TEXT}`).swap16()],
  ['UTF-16LE', utf16(TEXT)],
  ['UTF-16BE', utf16(TEXT).swap16()],
  ['Windows-1252', Buffer.from('// \x93Gr\xf6\xdfe\x94 in \x80\nstruct A;\n', 'latin1')],
])('reads %s', ([, bytes]) => expect(read(bytes)).toBe(TEXT));

test('refuses what is too large, missing or no text', () => {
  expect(read('x'.repeat(10), 10)).toHaveLength(10);
  expect(() => read('x'.repeat(11), 10)).toThrow('larger than the limit of 10 bytes');
  expect(() => read(new Uint8Array([1, 0, 0, 2]))).toThrow('it is not text');
  expect(() => readTextFile(tempFolder(), 10)).toThrow('it is a folder');
  expect(() => readTextFile(join(tempFolder(), 'f'), 10)).toThrow('there is no such file');
});

test('puts the caret under the place, whatever stands before it', () => {
  const file = { path: 'a.stl', text: 'first\n\t日本\x1b bad rest\nlast' };
  const text = formatDiagnostics([{ severity: 'error', message: 'no\x1b', file, offset: 11, length: 3 }]);
  expect(text.split('\n')).toEqual([
    'a.stl:2:6: error: no\\u001b',
    '    2 |   日本\\u001b bad rest',
    '      |              ^^^',
  ]);
});

test('shows only the surroundings of a place in a very long line', () => {
  const file = { path: 'a', text: `${'a'.repeat(5000)}X${'b'.repeat(5000)}` };
  const [, line, caret] = formatDiagnostics([{ severity: 'warning', message: 'm', file, offset: 5000 }]).split('\n');
  expect(line!.length).toBeLessThan(250);
  expect(caret!.indexOf('^')).toBe(line!.indexOf('X'));
});

test('the short cut for narrow characters agrees with the Unicode tables', () => {
  const texts = Array.from({ length: 0x2700 }, (_, code) => `a${String.fromCharCode(code)}`);
  expect(texts.filter((text) => textWidth(text) !== stringWidth(text))).toEqual([]);
});
