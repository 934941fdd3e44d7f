import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkBusName, selectText } from '../../../runtime/query/bus-name.js';
import { parseQuery } from '../../../runtime/query/parse.js';
import { QueryError } from '../../../runtime/query/query-error.js';
import { filterOf, queryOf, trackRow } from './rows.js';

test('spelling does not change the key', () => {
  const query = parseQuery("\ufeff select a.B\r\nfrom s.b where ((x<>01.50) and (!y and z like 'it''s'))");
  expect(query).toMatchObject({ className: 'a.B', bus: 's.b' });
  expect(query.key).toBe(`SELECT a.B FROM s.b WHERE x != 1.5 AND NOT y AND z LIKE "it's"`);
});

test('keywords stay legal as names', () => {
  const text = 'SELECT * FROM from.where WHERE from IN (in, like) AND like LIKE "a" AND abs.not IS NULL';
  expect(parseQuery(text).key).toBe(text);
});

test('an error has the column, the text, a caret and a suggestion', () => {
  expect(() => parseQuery('SELECT * FROM a.b WHER x')).toThrow(
    expect.objectContaining({
      code: 'invalid-query',
      offset: 18,
      message: expect.stringMatching(/^query, column 19: .*mean.*WHERE.*\n {2}SELECT \* FROM a.b WHER x\n {20}\^$/),
    }),
  );
  expect(() => queryOf('x\r\nAND )')).toThrow(/line 2, column 5.*\n {2}AND \)\n {6}\^$/);
  expect(() => queryOf('\x1b[2J')).toThrow(expect.objectContaining({ message: expect.not.stringContaining('\x1b') }));
});

test.each([
  ['', 'got the end of the query'],
  ['x = "a', 'no closing "'],
  ['x == 1', 'single ='],
  ['x && y', 'Write AND'],
  ['x = NULL', 'IS NULL'],
  ['x BETWEN 1 AND 2', /mean.*BETWEEN/],
  ['SQR(x) > 1', /mean.*SQRT/],
  ['x IN ()', 'expected a property or a value'],
  ['1 < x < 2', "got '<'"],
  ['x > 1e999', 'out of range'],
  ['x > 1e-999999999', 'out of range'],
])('refuses %j', (where, message) => {
  expect(() => queryOf(where)).toThrow(message);
});

test('size and nesting are limited', () => {
  for (const piece of ['(', 'NOT ', '-', 'ABS(', 'x + ', 'x.']) {
    expect(() => queryOf(`${piece.repeat(10_000)}x`)).toThrow('64 levels');
  }
  expect(() => queryOf(`x = "${'é'.repeat(33_000)}"`)).toThrow('at most 65536 bytes');
  expect(() => queryOf(`x IN (${'1,'.repeat(30_000)}1)`)).toThrow('at most 65536 bytes');
});

test('long flat lists work', () => {
  const numbers = Array.from({ length: 9000 }, (_, index) => index);
  const chain = numbers.slice(0, 3500).map((number) => `count = ${number}`);
  for (const where of [`count IN (${numbers})`, chain.join(' OR ')]) {
    const { test } = filterOf(where);
    expect([3499, 9000].map((count) => test(trackRow({ count })))).toEqual([true, false]);
  }
});

test.each(['local.', '.bus', 'bus', '', 'a.b WHERE x', 'a.b;', 'a.\0'])('%j is no bus name', (name) => {
  expect(() => checkBusName(name)).toThrow(expect.objectContaining({ code: 'invalid-name' }));
  expect(() => selectText('a.B', name)).toThrow('bus name');
});

test.each(['my-session.my-bus', 'a.b.c', '1.2', 'where.in', 'é.バス'])('%j is a bus name', (bus) => {
  expect(parseQuery(selectText('a.B', bus, 'x')).bus).toBe(bus);
  expect(parseQuery(selectText(undefined, bus, ' ')).key).toBe(`SELECT * FROM ${bus}`);
});

test('any run of tokens gives a query whose key is stable, or a placed error', () => {
  const tokens = 'count in like is not null and or between abs ( ) , . - * = < ! 1 .5e3 "a" " true'.split(' ');
  const property = fc.property(fc.array(fc.constantFrom(...tokens), { maxLength: 6 }), (words) => {
    let key;
    try {
      key = queryOf(words.join(' ')).key;
    } catch (error) {
      expect(error).toBeInstanceOf(QueryError);
      return;
    }
    expect(parseQuery(key).key).toBe(key);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
