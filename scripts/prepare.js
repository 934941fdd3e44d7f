// Takes a checkout from any state to built. It must run before anything is installed, so it imports only Node's modules.
// Usage: node scripts/prepare.js [--no-types]
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { manifest, root } from './files.js';

function fail(message) {
  console.error(`sen-ts: ${message}`);
  process.exit(1);
}

function checkNode() {
  const needed = manifest.engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
    fail(`Node ${needed} or later is needed, and this is ${process.versions.node}.`);
  }
}

// npm would report success and leave a link to a temporary clone, which it then deletes.
function checkGlobalGitInstall({ npm_config_global, npm_config_install_links, _PACOTE_NO_PREPARE_ }) {
  if (npm_config_global === 'true' && _PACOTE_NO_PREPARE_ && npm_config_install_links !== 'true') {
    fail('to install globally from git, add --install-links: npm install -g --install-links URL');
  }
}

function installMissing() {
  const names = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
  if (names.every((name) => existsSync(join(root, 'node_modules', name, 'package.json')))) return;
  console.error('Installing the dependencies...');
  // The flags undo what an outer npm command passes down, such as --global, --omit=dev or --dry-run.
  const command =
    'npm ci --include=dev --ignore-scripts --global=false --location=project --dry-run=false --no-audit --no-fund --prefix .';
  // On Windows npm is a batch file, which needs a shell. Its output goes to stderr, as `npm pack` prints to stdout.
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) fail('"npm ci" failed: see above.');
}

checkNode();
checkGlobalGitInstall(process.env);
installMissing();
const { build } = await import('./build.js');
try {
  await build({ types: !process.argv.includes('--no-types') });
} catch (error) {
  fail(error.message);
}
