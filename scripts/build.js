import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesIn, hashOf, manifest, root, step, writeChanged } from './files.js';
import { thirdPartyLicences } from './licences.js';

const require = createRequire(import.meta.url);
const SETTINGS = ['package.json', 'tsconfig.json', 'tsconfig.types.json', 'scripts'];
const SOURCES = ['compiler', 'runtime', 'components', 'host', 'gen'];
/** The command, and the main modules of worker threads. */
const OWN_ENTRY_POINTS = [
  'host/cli/main.ts',
  'host/threads/worker.ts',
  'components/recorder/writer-thread.ts',
  'components/terrain/reader-thread.ts',
];

/** It has its own tsconfig.json, for the DOM and JSX, and nothing imports it. */
const EXPLORER_PAGE = 'components/explorer/page';

const FOR_NODE = {
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: { js: "import { createRequire as $require } from 'node:module'; const require = $require(import.meta.url);" },
};

/** Builds gen/ and dist/, redoing only the steps whose inputs changed. */
export async function build({ types }) {
  await step('generate', filesIn(...SETTINGS, 'compiler', 'runtime/types', 'stl'), generate);
  const sources = filesIn(...SETTINGS, ...SOURCES);
  await step('bundle', sources, bundle);
  if (types) await step('types', sources, declare);
}

function esbuild(options) {
  const shared = { absWorkingDir: root, bundle: true, format: 'esm', write: false, metafile: true };
  // With .ts among these, an import of gen/sen.components.js would find gen/sen.components.js.ts.
  const resolveExtensions = ['.js', '.json'];
  return require('esbuild').build({ ...shared, resolveExtensions, logLevel: 'warning', ...options });
}

function writeAll(files) {
  for (const { path, text, contents } of files) writeChanged(path, contents ?? text);
  return files.map(({ path }) => path);
}

// The runtime imports the code of the built-in STL, so the compiler is bundled and run on its own first.
async function generate() {
  const outfile = join(root, 'dist/.cache/generator.js');
  const { outputFiles } = await esbuild({ ...FOR_NODE, entryPoints: ['scripts/generate-builtins.ts'], outfile });
  const generatorVersion = hashOf([outputFiles[0].text]);
  writeAll(outputFiles);
  const stl = filesIn('stl').filter((path) => path.endsWith('.stl'));
  await step('builtins', [outfile, ...stl], async () => {
    const { generateBuiltins } = await import(pathToFileURL(outfile));
    const files = await generateBuiltins(stl, root);
    return writeAll([...files].map(([name, text]) => ({ path: join(root, 'gen', name), text })));
  });
  writeAll([buildInfo(generatorVersion)]);
  return filesIn('gen');
}

function buildInfo(generatorVersion) {
  const text = `/** The version of sen-ts. */
export const VERSION: string = '${manifest.version}';

/** A hash of the compiler's code. Packages are generated again when it changes. */
export const GENERATOR_VERSION: string = '${generatorVersion}';
`;
  return { path: join(root, 'gen/build-info.ts'), text };
}

// package.json is the one list of entry points: dist/ and dist/browser/ mirror the source tree.
function entryPoints(condition, folder) {
  const targets = Object.values(manifest.exports).flatMap((entry) => entry[condition] ?? []);
  return targets.map((path) => path.replace(folder, '').replace(/\.js$/, '.ts'));
}

async function bundle() {
  // Without splitting, each entry point would have its own copy of every class.
  const split = { splitting: true, outbase: '.', chunkNames: 'chunks/[name]-[hash]' };
  const results = await Promise.all([
    esbuild({
      ...split,
      ...FOR_NODE,
      outdir: 'dist',
      entryPoints: [...OWN_ENTRY_POINTS, ...entryPoints('default', './dist/')],
    }),
    esbuild({
      ...split,
      target: 'es2022',
      outdir: 'dist/browser',
      entryPoints: entryPoints('browser', './dist/browser/'),
    }),
    esbuild({
      target: 'es2022',
      minify: true,
      outdir: 'dist/explorer',
      assetNames: '[name]',
      loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
      entryPoints: ['index.html', 'icon.svg', 'main.tsx', 'style.css'].map((name) => `${EXPLORER_PAGE}/${name}`),
    }),
  ]);
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const licences = { path: join(root, 'dist/THIRD-PARTY-LICENSES.txt'), text: thirdPartyLicences(inputs) };
  return writeAll([...results.flatMap(({ outputFiles }) => outputFiles), licences]);
}

function declare() {
  // tsc trusts its own record, and would not replace a declaration that was deleted.
  const declarationOf = (path) => join(root, 'dist/types', path.slice(root.length).replace(/\.ts$/, '.d.ts'));
  const outputs = filesIn(...SOURCES)
    .filter((path) => /(?<!\.d)\.ts$/.test(path) && !path.startsWith(join(root, EXPLORER_PAGE)))
    .map(declarationOf);
  if (!outputs.every((path) => existsSync(path))) rmSync(join(root, 'dist/.cache/types.tsbuildinfo'), { force: true });
  const tsc = [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.types.json'];
  const { status } = spawnSync(process.execPath, tsc, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error('tsc could not write the declarations: see above.');
  return outputs;
}
