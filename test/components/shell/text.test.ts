import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readArguments, splitArguments } from '../../../components/shell/arguments.js';
import { findBus, shownBuses } from '../../../components/shell/bus-names.js';
import { clip, widthOf } from '../../../components/shell/columns.js';
import { History } from '../../../components/shell/history.js';
import { scriptLines } from '../../../components/shell/script-input.js';
import { styleFor } from '../../../components/shell/style.js';
import { timeText, valueLines } from '../../../components/shell/value-text.js';
import { stringifyJson } from '../../../runtime/types/json-text.js';
import { PRIMITIVES } from '../../../runtime/types/primitives.js';
import { toJson } from '../../../runtime/types/to-json.js';
import { tempFolder } from '../../support/folders.js';
import { randomTypedValue } from '../../support/random-types.js';

const seeded = { seed: 7, numRuns: 200 };
const look = { style: styleFor({}) };

test('any values in the JSON form, parted by commas, are read back as arguments', () => {
  const property = fc.property(fc.array(randomTypedValue, { minLength: 1, maxLength: 3 }), (given) => {
    const operation = { name: 'f', args: given.map(({ type }, at) => ({ name: `a${at}`, type })) };
    const line = given.map(({ type, value }) => stringifyJson(toJson(type, value))).join(',');
    const read = readArguments(operation, splitArguments(line));
    expect(given.map(({ type }, at) => stringifyJson(toJson(type, read[at]))).join(',')).toBe(line);
  });
  fc.assert(property, seeded);
});

test('no value puts a control character on the terminal', () => {
  const property = fc.property(randomTypedValue, fc.integer({ min: 1, max: 80 }), ({ type, value }, width) => {
    expect(valueLines(type, value, look, width).join('')).not.toMatch(/\p{Cc}/u);
  });
  fc.assert(property, seeded);
});

test('clipped text never passes its width', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom('a', '漢', '😀', 'é') }), fc.nat(8), (text, room) => {
    expect(widthOf(clip(`\x1b[1m${text}\x1b[0m`, room + 1))).toBeLessThanOrEqual(room + 1);
  });
  fc.assert(property, seeded);
});

test('bufferStyle and timeStyle', () => {
  const type = { kind: 'sequence', name: 'Buffer', element: PRIMITIVES.u8 };
  const bytes = new TextEncoder().encode('0123456789abcdef\x1b');
  expect(valueLines(type, bytes, { ...look, bufferStyle: 'size' }, 80)).toEqual(['<17 bytes>']);
  expect(valueLines(type, bytes, look, 80)[2]).toMatch(/^000010 {2}1b +\.$/);
  vi.stubEnv('TZ', 'America/St_Johns');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(timeText(86_400_000_000_001n, { ...look, timeStyle: 'timestampLocal' })).toBe(
    '1970-01-01T20:30:00.000000001-03:30',
  );
});

test('a script gives the same lines in every encoding and line ending, wherever its bytes are cut', async () => {
  const lines = ['ls', '', 'a.b.c.say "é€"'];
  const encodings = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
  ];
  const ending = fc.constantFrom('\n', '\r\n', '\r');
  const property = fc.asyncProperty(fc.constantFrom(...encodings), ending, fc.nat(12), async (encode, end, size) => {
    const bytes = encode(lines.join(end) + (size % 2 ? end : ''));
    const chunks = [];
    for (let at = 0; at < bytes.length; at += size + 1) chunks.push(bytes.subarray(at, at + size + 1));
    expect(await Readable.from(scriptLines(Readable.from(chunks))).toArray()).toEqual(lines);
  });
  await fc.assert(property, seeded);
});

test('two kernels of one name get distinct sessions, and that name is refused', () => {
  const local = (id: string) => ({ name: 'local.kernel', kernel: { id, appName: 'sim' } });
  const inspector = { self: { id: 'tool' }, buses: () => [local('aaaaaa11'), local('bbbbbb22')] };
  expect(shownBuses(inspector).map(({ shown }) => shown)).toEqual(['sim_aaaaaa.kernel', 'sim_bbbbbb.kernel']);
  expect(findBus(inspector, 'sim_bbbbbb.kernel')).toMatchObject({ bus: 'local.kernel', kernelId: 'bbbbbb22' });
  expect(() => findBus(inspector, 'sim.kernel')).toThrow('write sim_aaaaaa.kernel or sim_bbbbbb.kernel');
});

test('the history file is private and bounded, and one that cannot be written costs one warning', () => {
  const folder = tempFolder({ long: Array.from({ length: 2500 }, (_, at) => `line ${at}\n`).join('') });
  const warn = vi.fn();
  new History(join(folder, 'long'), warn).add('new');
  expect(readFileSync(join(folder, 'long'), 'utf8')).toMatch(/^line 1500\n[^]*line 2499\nnew\n$/);
  if (process.platform !== 'win32') expect(statSync(join(folder, 'long')).mode & 0o777).toBe(0o600);
  const unsaved = new History(join(folder, 'long', 'below'), warn);
  unsaved.add('kept');
  expect(unsaved.lines).toEqual(['kept']);
  expect(warn).toHaveBeenCalledOnce();
});
