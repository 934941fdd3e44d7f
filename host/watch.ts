import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { locate } from '../runtime/node/config-path.js';
import { printable } from '../runtime/types/printable.js';
import { childOf, itemsOf, textOf } from './config/nodes.js';
import { Problems } from './config/problems.js';
import { readConfig } from './config/read-config.js';
import { installDir } from './install-dir.js';
import { findPackage } from './packages/find-package.js';

/** An editor's save is often several changes. */
const QUIET_MS = 120;
const STOP_MS = 15_000;
/** Scripts and models are looked for this far below a configuration, whose folder may be anything. */
const CONFIG_DEPTH = 2;
const PACKAGE_DEPTH = 16;
/** The settings that may name a script or a model elsewhere. */
const PATH_KEYS = ['engine', 'model', 'module'];

/** Runs `sen run` in a child, and again whenever its sources change, until `stopped` resolves. */
export async function runWatching(config: string, flags: readonly string[], stopped: Promise<void>): Promise<void> {
  let isStopped = false;
  void stopped.then(() => (isStopped = true));
  const watchers = new Map<string, FSWatcher>();
  let onChange: (path: string) => void = () => {};
  const watchBelow = async (folder: string, depth: number): Promise<void> => {
    if (watchers.has(`${depth} ${folder}`)) return;
    const watcher = watch(folder, {
      depth,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path, stats) => path !== folder && isIgnored(relative(folder, path), stats?.isFile()),
    });
    watchers.set(`${depth} ${folder}`, watcher);
    watcher
      .on('all', (event, path) => event.endsWith('Dir') || onChange(path))
      .on('error', (error) => say(`cannot watch: ${String(error)}`));
    await new Promise<void>((ready) => watcher.once('ready', ready));
  };

  while (!isStopped) {
    const { files, packages } = sourcesOf(config);
    let isRunning = true;
    const changed = new Promise<string>((tell) => {
      let timer: NodeJS.Timeout | undefined;
      onChange = (path) => {
        // Another configuration is none of ours, unless this one has failed for want of it.
        if (isRunning && /\.ya?ml$/i.test(path) && !files.includes(path)) return;
        clearTimeout(timer);
        timer = setTimeout(tell, QUIET_MS, path);
      };
    });
    await Promise.all([
      ...files.map((file) => watchBelow(dirname(file), CONFIG_DEPTH)),
      ...packages.map((root) => watchBelow(root, PACKAGE_DEPTH)),
    ]);
    const child = fork(join(installDir, 'bin', 'sen.js'), ['run', config, '--watched', ...flags]);
    const exited = once(child, 'exit').then(([code, signal]) => {
      if (isRunning && !isStopped)
        say(`The kernel has ended (${signal ?? `exit code ${code}`}). Waiting for a change; Ctrl-C leaves.`);
      isRunning = false;
    });
    const path = await Promise.race([changed, stopped]);
    isRunning = false;
    if (path) say(`${relative('.', path)} has changed. Restarting.`);
    await stop(child, exited);
  }
  await Promise.all([...watchers.values()].map((watcher) => watcher.close()));
}

// Windows has no signal for a clean stop, so the end of the channel asks for one.
async function stop(child: ChildProcess, exited: Promise<void>): Promise<void> {
  if (child.connected) child.disconnect();
  const timer = setTimeout(() => {
    say(`The kernel has not stopped within ${STOP_MS / 1000} s, so it is killed.`);
    child.kill('SIGKILL');
  }, STOP_MS);
  await exited;
  clearTimeout(timer);
}

/** As far as they can be told. The child reports the mistakes. */
function sourcesOf(config: string): { files: string[]; packages: string[] } {
  const files = [resolve(config)];
  const packages: string[] = [];
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch {
      // What has been found so far is watched.
    }
  };
  attempt(() => {
    const { root, configDir } = readConfig(config, {}, new Problems(), (path) => files.push(resolve(path)));
    const [load = [], build = []] = ['load', 'build'].map((key) => itemsOf(childOf(root, key)));
    const names = [
      ...load.map((entry) => childOf(entry, 'name')),
      ...[...load, ...build].flatMap((entry) => itemsOf(childOf(entry, 'imports'))),
    ];
    const paths = load.flatMap((entry) => PATH_KEYS.flatMap((key) => textOf(childOf(entry, key)) ?? []));
    files.push(...paths.map((path) => resolve(locate(path, configDir))).filter((path) => existsSync(path)));
    for (const name of names) {
      attempt(() => {
        const found = findPackage(textOf(name) ?? '', configDir);
        if (typeof found === 'string') packages.push(found);
      });
    }
  });
  return { files: files.filter((file) => existsSync(dirname(file))), packages };
}

function isIgnored(path: string, isFile: boolean | undefined): boolean {
  if (/^(\..*|gen|node_modules|__pycache__|venv)$/.test(basename(path))) return true;
  // JSON elsewhere may be what the run itself writes.
  const isSource = /\.(stl|xml|ya?ml|[cm]?[jt]s|py)$/i.test(path) || /(^|[\\/])src[\\/].*\.json$/i.test(path);
  return isFile === true && !isSource;
}

function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}
