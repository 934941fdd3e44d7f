import { cpSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { manifest } from '../../scripts/files.js';
import { linkOf } from '../components/explorer/open-explorer.js';
import { startBrowser } from '../support/browser.js';
import { checkout, tempFolder, writeFiles } from '../support/folders.js';
import { requirePython } from '../support/python.js';
import { requireProgram } from '../support/requirements.js';
import { Running } from '../support/sen.js';

// What npm passes down to the tests would make these installs part of the checkout's.
const OUTER = Object.keys(process.env).filter((name) =>
  /^npm_(package_|lifecycle_|command|config_(local_)?prefix)/.test(name),
);
const env = {
  ...Object.fromEntries(OUTER.map((name) => [name, undefined])),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_update_notifier: 'false',
};

async function succeed(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await new Running(command, args, { cwd, env, input: '' }).exited;
  expect(code, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const SOURCES = {
  async tarball(context) {
    const folder = tempFolder();
    await succeed(checkout, requireProgram(context, 'npm'), 'pack', '--pack-destination', folder);
    return join(folder, readdirSync(folder)[0]);
  },
  async 'git URL'(context) {
    const [git, folder] = [requireProgram(context, 'git'), tempFolder()];
    const files = (await succeed(checkout, git, 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split(
      '\0',
    );
    for (const file of files)
      if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(folder, file));
    await succeed(folder, git, 'init');
    await succeed(folder, git, 'add', '.');
    await succeed(
      folder,
      git,
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.org',
      '-c',
      'commit.gpgsign=false',
      'commit',
      '-qm',
      'All',
    );
    return `git+${pathToFileURL(folder)}`;
  },
};

test.for(Object.keys(SOURCES))(
  'installed from a %s, a new package runs, is found, and passes its test and tsc',
  { timeout: 400_000 },
  async (kind, context) => {
    const [npm, python] = [requireProgram(context, 'npm'), requirePython(context)];
    const home = join(tempFolder(), 'mon équipe');
    mkdirSync(home);
    writeFiles(home, { 'package.json': '{ "private": true, "type": "module" }' });
    await succeed(home, npm, 'install', await SOURCES[kind](context));
    const installed = join(home, 'node_modules/sen-ts');
    const inside = readdirSync(installed, { recursive: true }).map((path) => path.replaceAll('\\', '/'));
    expect(
      inside.filter((path) => /^(test|bench|scripts|runtime)\b|\.cache|__pycache__|packages\/\w+\/gen/.test(path)),
    ).toEqual([]);

    const bin = join(home, 'node_modules/.bin/sen');
    const demo = join(home, 'demo');
    await succeed(home, bin, 'package', 'init', 'demo', '--class', 'Demo');
    new Running(bin, ['run', 'config.yaml'], { cwd: demo });
    expect(await succeed(home, bin, 'query', 'SELECT demo.Demo FROM my.bus', '--timeout', '40')).toContain('first');
    await succeed(demo, npm, 'test');
    const tsc = join(checkout, 'node_modules/typescript/bin/tsc');
    await succeed(demo, process.execPath, tsc);

    const imports = Object.keys(manifest.exports).map((path) => `import 'sen-ts${path.slice(1)}';`);
    writeFiles(home, { 'all.mjs': imports.join('\n'), 'all.ts': imports.join('\n') });
    await succeed(home, process.execPath, 'all.mjs');
    const types = ['--types', 'node', '--typeRoots', join(checkout, 'node_modules/@types')];
    await succeed(home, process.execPath, tsc, '--noEmit', '--strict', '--module', 'nodenext', ...types, 'all.ts');

    const script = `import sys; sys.path.insert(0, sys.argv[1]); import sen, sen_db_python
with sen.connect() as api:
    found = api.open("SELECT * FROM my.bus"); found.waitUntilNotEmpty(); print(found[0].name)`;
    expect(await succeed(home, python, '-c', script, (await succeed(home, bin, 'python-path')).trim())).toContain(
      'first',
    );
    const page = await (await startBrowser(context)).open(await linkOf(new Running(bin, ['explorer', '--port', '0'])));
    await page.getByRole('treeitem', { name: 'first' }).waitFor();
    expect(page.errors).toEqual([]);
  },
);
