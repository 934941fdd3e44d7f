// Writes docs/reference from the built-in STL. A test fails while those pages are out of date.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { filesIn, root } from './files.js';

const target = process.argv[2] ?? join(root, 'docs/reference');
const site = mkdtempSync(join(tmpdir(), 'sen-reference-'));
try {
  execFileSync(process.execPath, [
    join(root, 'bin/sen.js'),
    'generate',
    'mkdocs',
    'stl',
    ...filesIn('stl'),
    '-o',
    site,
  ]);
  rmSync(target, { recursive: true, force: true });
  cpSync(join(site, 'docs'), target, { recursive: true });
} finally {
  rmSync(site, { recursive: true });
}
