import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { checkout } from '../support/folders.js';

const eslint = new ESLint({ cwd: checkout });

async function problems(filePath, code) {
  const [result] = await eslint.lintText(code, { filePath });
  return result.messages.map(({ message }) => message);
}

test.each([
  ['runtime/types/a.ts', "import '../query/parse.js';", 'runtime/types must not import runtime/query'],
  ['runtime/bus/deep/a.ts', "export * from '../../kernel/kernel.js';", 'must not import runtime/kernel'],
  ['runtime/kernel/a.ts', "await import('../../host/index.js');", 'must not import host'],
  ['runtime/object/a.ts', "export type { A } from '../bus/a.js';", 'must not import runtime/bus'],
  ['runtime/object/a.ts', "export type A = import('../bus/a.js').A;", 'must not import runtime/bus'],
  ['runtime/node/a.ts', "import '../../compiler/index.js';", 'must not import compiler'],
  ['runtime/client/a.ts', "import '../index.js';", 'must not import runtime/index'],
  ['runtime/client/a.ts', "import 'sen-ts/host';", 'relative path'],
  ['runtime/new/a.ts', "import '../types/errors.js';", 'has no place'],
  ['compiler/stl/a.ts', "import '../../runtime/object/api.js';", 'compiler must not import runtime/object'],
  ['components/shell/a.ts', "import '../../compiler/index.js';", 'components must not import compiler'],
  ['components/shell/a.ts', "import '../../host/index.js';", 'components must not import host'],
  ['runtime/client/a.ts', "import 'node:fs';", 'loads in a browser'],
  ['runtime/protocol/a.ts', "import 'crypto';", 'loads in a browser'],
  ['runtime/client/a.ts', "import 'ws';", 'loads in a browser'],
  ['runtime/types/a.ts', 'Buffer.alloc(1);', 'A browser has none'],
  ['runtime/codegen1.ts', 'process.exit();', 'A browser has none'],
  ['host/a.ts', 'export let a: any;', 'Unexpected any'],
])('the linter refuses, in %s: %s', async (file, code, message) => {
  expect(await problems(file, code)).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['runtime/client/a.ts', "import '../protocol/link.js'; import './b.js';"],
  ['runtime/kernel/a.ts', "import 'node:fs'; import '../../gen/sen.kernel.js'; process.exit();"],
  ['compiler/stl/a.ts', "import '../../runtime/types/specs.js'; import 'node:fs';"],
  ['components/shell/a.ts', "import '../../runtime/index.js';"],
  ['host/cli/a.ts', "import '../../compiler/index.js'; import '../../components/shell/index.js';"],
])('the linter allows, in %s: %s', async (file, code) => {
  expect(await problems(file, code)).toEqual([]);
});
