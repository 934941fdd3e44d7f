import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkQuery } from '../../../runtime/query/check.js';
import { compileFilter } from '../../../runtime/query/compile.js';
import { parseQuery } from '../../../runtime/query/parse.js';
import { layoutOf } from '../../../runtime/types/layout.js';
import { PRIMITIVES as P } from '../../../runtime/types/primitives.js';
import { classOf, filterOf, onHeld, queryOf, rowOf, Track, trackRow } from './rows.js';

test.each([
  ['name = "track1" AND id = 42 AND active', true],
  ['1 + 2 * 3 = count AND count - 2 - 1 = 4', true],
  ['active OR active AND FALSE', true],
  ['count / 2 = 3 AND -count / 2 = -3 AND count / 2.0 = 3.5', true],
  ['count / 0 = 0 OR count / 0 != 0 OR level / 0 > 0 OR total / 0 >= 0', false],
  ['total = 18446744073709551615 AND total != 18446744073709551614 AND total > 1', true],
  ['total + 1 = 18446744073709551616 AND total = 18446744073709551615.0', true],
  ['delta < -9007199254740992 AND ABS(delta) = 9007199254740993', true],
  ['level = 0.1 AND -level = -0.1 AND level IN (0.1) AND level BETWEEN 0.1 AND 0.1', true],
  ['level > 0.1', false],
  ['ratio = ratio OR ratio < 0 OR ratio >= 0', false],
  ['ratio != 0', true],
  ['SQRT(position.x * position.x + position.y * position.y) = 5', true],
  ['mode = "climbing" AND mode = 5 AND mode < "cruising" AND mode IN ("idle", 5) AND mode LIKE "c%"', true],
  ['speed > "100 kn" AND speed < "120 kn" AND speed - "100 kn" < 9 AND range = "1.1 km"', true],
  ['age = 0.1 AND age = "100 ms" AND age + 0.2 = 0.3 AND age * 2 = 0.2 AND age < count', true],
  ['seen > "2026-01-01T00:00:00Z" AND seen = 1767225600.000000001', true],
  ['seen - "2026-01-01T00:00:00Z" = "1 ns" AND seen - age < seen', true],
  ['target = 1 OR target != 1 OR target NOT IN (1) OR target NOT BETWEEN 1 AND 2', false],
  ['NOT target = 1 AND target IS NULL AND count IS NOT NULL AND count IN (target, 7)', true],
  ['shape.Pallet.width = -2 AND shape.Box.width = -2 AND shape.Circle IS NULL', true],
  ['shape.Crate.width = -2 OR shape.Circle.radius != 1', false],
  ['label LIKE "B_ue%" AND label NOT LIKE "blue%" AND label < "C"', true],
  ['label = "\'); throw 1; //${0}`"', false],
])('%s is %s', (where, expected) => {
  for (const text of [where, onHeld(where)]) {
    checkQuery(queryOf(text), Track);
    expect(filterOf(text).test(trackRow()), text).toBe(expected);
  }
});

test.each([
  ['cont > 1', /column 25: demo.Track has no property 'cont'.*mean.*count/],
  ['position.z > 1', /column 34: demo.Point has no field 'z'/],
  ['shape.Cirle.radius > 1', /no alternative 'Cirle'.*mean.*Circle/],
  ['mode = "climing"', /no value 'climing'.*mean.*climbing/],
  ['count.x = 1', 'i32 has no fields'],
  ['count = "7"', 'cannot compare i32 with a string'],
  ['position = 1', 'Name a field'],
  ['age = seen', 'cannot compare Duration with TimeStamp'],
  ['speed > "1 kg"', 'expected a unit of'],
  ['speed > "fast"', 'a known unit'],
  ['seen > "noon"', 'column 32'],
  ['count', 'expected a condition'],
  ['label + 1 > 0', 'expected a number'],
  ['count LIKE "1"', 'for LIKE'],
  [`${'total * '.repeat(20)}1 > 0`, '1024 bits'],
])('%s is an error where the class is known, and else matches nothing', (where, message) => {
  expect(() => checkQuery(queryOf(where), Track)).toThrow(message);
  expect(filterOf(where)).toBeUndefined();
});

test('a class matches its subclasses and implementers', () => {
  const parent = classOf('a.Parent', {}, { interfaces: [classOf('a.Face', {}, { kind: 'interface' })] });
  const layout = layoutOf(classOf('a.Child', {}, { parent }));
  const filter = (name) => compileFilter(parseQuery(`SELECT ${name} FROM a.b`), layout);
  for (const name of ['*', 'a.Child', 'a.Parent', 'a.Face']) expect(filter(name)).toEqual({ reads: [] });
  expect(filter('a.Other')).toBeUndefined();
});

test('a filter lists what it reads', () => {
  expect(filterOf('level > count AND name != "" AND count < 9').reads).toEqual([0, 3]);
});

test('a property called id wins only where its class is selected', () => {
  const type = classOf('a.Tag', { id: P.u8 });
  const matches = (text) => compileFilter(parseQuery(text), layoutOf(type)).test(rowOf(type, { id: 1 }));
  expect(matches('SELECT a.Tag FROM a.b WHERE id = 1')).toBe(true);
  expect(matches('SELECT * FROM a.b WHERE id = 42')).toBe(true);
});

test('LIKE has escapes, and does not backtrack without end', () => {
  const like = (label, pattern) => filterOf(`label LIKE "${pattern}"`).test(trackRow({ label }));
  expect([like('5%', '5\\%'), like('55', '5\\%'), like('😀', '_')]).toEqual([true, false, true]);
  expect(like('a'.repeat(5000), `${'%a'.repeat(200)}b`)).toBe(false);
});

test('the queries of the manual are valid', () => {
  const page = readFileSync(new URL('../../../docs/queries.md', import.meta.url), 'utf8');
  const queries = [...page.matchAll(/```sql\r?\n([^`]*)```/g)].flatMap((block) => block[1].trim().split(/\r?\n/));
  const conditions = [...page.matchAll(/^\|[^|]*\| `([^`]+)` +\|/gm)].map((row) => queryOf(row[1]));
  expect(queries.length).toBeGreaterThan(2);
  expect(conditions.length).toBeGreaterThan(10);
  for (const query of [...queries.map(parseQuery), ...conditions]) checkQuery(query, Track);
});
