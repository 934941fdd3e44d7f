import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { sen } from '../../support/sen.js';

const examples = join(checkout, 'examples');
const run = (python: string, config: string) =>
  sen(['run', config], { env: { SEN_PYTHON: python, SEN_PATH: join(examples, 'packages') } });

test('a script makes, watches and calls a counter', async (context) => {
  expect(await run(requirePython(context), join(examples, '08-python.yaml'))).toMatchObject({
    code: 0,
    stdout: "found c1, a demo.Counter\nc1 has jumped\nthe call was answered\npaused: ['c1']\n",
    stderr: '',
  });
});

test.for(['09-pytest.yaml', '10-pytest-bdd.yaml'])(
  'the suite of %s passes, and sen exits with 0',
  async (name, context) => {
    const result = await run(requirePython(context, 'pytest', 'pytest_bdd'), join(examples, name));
    expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining(' 3 passed in '), stderr: '' });
  },
);

test('a failing test makes sen exit with 1', async (context) => {
  const folder = tempFolder();
  for (const name of ['09-pytest.yaml', 'scripts'])
    cpSync(join(examples, name), join(folder, name), { recursive: true });
  const tests = join(folder, 'scripts', 'test_counter.py');
  writeFileSync(tests, readFileSync(tests, 'utf8').replace('60 * 50', '61 * 50'));
  const result = await run(requirePython(context, 'pytest'), join(folder, '09-pytest.yaml'));
  expect(result).toMatchObject({ code: 1, stdout: expect.stringContaining(' 1 failed, 2 passed in ') });
});
