import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { root } from './files.js';

/** The parts of the runtime. Each imports only those before it. gen/ is the code of the built-in STL. */
const RUNTIME = [
  'runtime/types',
  'runtime/geo',
  'runtime/query',
  'runtime/object',
  'runtime/codegen1',
  'gen',
  'runtime/bus',
  'runtime/protocol',
  'runtime/client',
  'runtime/kernel',
  'runtime/node',
  'runtime/archive',
  'runtime/index',
];

/** The parts that load in a browser. */
export const BROWSER_PARTS = RUNTIME.slice(0, RUNTIME.indexOf('runtime/kernel'));

const NODE_ONLY_PACKAGES = ['ws', 'jiti', 'ts-morph'];

const MAY_IMPORT = new Map([
  ...RUNTIME.map((part, index) => [part, RUNTIME.slice(0, index + 1)]),
  ['compiler/text', ['runtime/types', 'compiler/text']],
  ['compiler', ['runtime/types', 'compiler/text', 'compiler']],
  ['components', [...RUNTIME, 'compiler/text', 'components']],
  ['host', [...RUNTIME, 'compiler/text', 'compiler', 'components', 'host']],
]);

function partOf(path) {
  const [top, below] = relative(root, path).split(sep);
  if (top === 'compiler' && below === 'text') return 'compiler/text';
  return top === 'runtime' ? `runtime/${below?.replace(/\.[jt]s$/, '')}` : top;
}

function problemWith(file, specifier) {
  const from = partOf(file);
  if (!MAY_IMPORT.has(from)) return `${from} has no place in the order of scripts/import-directions.js.`;
  if (/^sen-ts($|\/)/.test(specifier)) return 'Import our own code by its relative path.';
  if (specifier.startsWith('.')) {
    const to = partOf(resolve(dirname(file), specifier));
    return MAY_IMPORT.get(from).includes(to) ? undefined : `${from} must not import ${to}.`;
  }
  const needsNode = isBuiltin(specifier) || NODE_ONLY_PACKAGES.includes(specifier);
  return needsNode && BROWSER_PARTS.includes(from)
    ? `${from} loads in a browser, which has no ${specifier}.`
    : undefined;
}

/** The ESLint rule that keeps imports going one way, and Node out of what a browser loads. */
export const importDirections = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType'({ source }) {
      const message = typeof source?.value === 'string' && problemWith(context.filename, source.value);
      if (message) context.report({ node: source, message });
    },
  }),
};
