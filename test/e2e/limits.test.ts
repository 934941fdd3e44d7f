import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { sen } from '../support/sen.js';

const env = { NODE_OPTIONS: '--max-old-space-size=200' };
const DEEP = 100_000;
const nested = (open: string, close: string, middle = '') => open.repeat(DEEP) + middle + close.repeat(DEEP);

test.for([
  ['big.stl', ['check', 'big.stl'], '16 MiB'],
  ['big.yaml', ['run', 'big.yaml'], '16 MiB'],
  ['fom/big.xml', ['check', '-d', 'fom'], '64 MiB'],
])('a file of 1 GB is refused by name under a cap on memory: %s', async ([path, args, limit]) => {
  const cwd = tempFolder({ [path]: '' });
  truncateSync(join(cwd, path), 1e9);
  expect(await sen(args, { cwd, env })).toMatchObject({ code: 1, stderr: expect.stringContaining(limit) });
});

test.for([
  ['deep.stl', `package p; alias A ${nested('optional<', '>', 'u8')};`, ['check', 'deep.stl']],
  ['deep.yaml', `kernel: ${nested('[', ']')}`, ['run', 'deep.yaml']],
  ['fom/deep.xml', `<objectModel>${nested('<a>', '</a>')}</objectModel>`, ['check', '-d', 'fom']],
  ['query', '', ['query', `SELECT * FROM a.b WHERE ${'('.repeat(20_000)}`]],
])('deep nesting is refused likewise: %s', async ([path, text, args]) => {
  const result = await sen(args, { cwd: tempFolder({ [path]: text }), env });
  expect([result.code, result.stderr.slice(0, 500)]).toEqual([1, expect.stringMatching(/64 levels/)]);
});

test('so are a long query, a large value, too many queries and too much backlog', async () => {
  const cwd = tempFolder({
    'p/stl/p.stl': 'package p; class A { var text : string [confirmed]; }',
    'script.ts': `export async function run(api) {
  const attempt = (work) => { try { work(); } catch (error) { console.log(error.message.slice(0, 200)); } };
  const object = api.make('p.A', 'a');
  api.bus('my.bus').add(object);
  attempt(() => api.query('SELECT * FROM a.b WHERE ' + 'x = 1 OR '.repeat(10_000)));
  attempt(() => object.setNextText('x'.repeat(17 * 2 ** 20)));
  const { connect } = await import('sen-ts/client');
  await api.sleep('1 ms');
  const client = await connect();
  await Promise.all(Array.from({ length: 1100 }, (_, at) => client.query('SELECT * FROM my.bus WHERE id = ' + at))).catch((error) => console.log(error.message));
  for (let at = 0; at < 100; at++) { object.setNextText(at + 'x'.repeat(2 ** 20)); await api.sleep('1 ms'); }
  api.requestKernelStop();
}`,
    'slow.ts': `export const run = (api) => void api.query('SELECT * FROM my.bus');`,
    'all.yaml': `load:
  - { name: ether, group: 0 }
  - { name: js, module: slow.ts, freqHz: 0.001 }
  - { name: js, module: script.ts, imports: [p], freqHz: 200 }`,
  });
  expect(await sen(['run', 'all.yaml'], { cwd, env })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/65536 bytes[^]*maxValueBytes[^]*maxQueriesPerLink/),
    stderr: expect.stringContaining('maxBacklogBytes'),
  });
});
