// Compiles bench/ to plain JavaScript, so that no loader takes part in a measurement, and runs it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const source = join(import.meta.dirname, '..', 'bench');
const outdir = join(import.meta.dirname, '..', 'dist', '.cache', 'bench');
const entryPoints = readdirSync(source, { recursive: true })
  .filter((path) => path.endsWith('.ts') && !path.startsWith('packages'))
  .map((path) => join(source, path));

await build({ entryPoints, outdir, outbase: source, format: 'esm', target: 'node20', tsconfigRaw: {} });
await import(pathToFileURL(join(outdir, 'run.js')).href);
