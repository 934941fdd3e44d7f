import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished, TestRunner } from 'vitest';
import { checkout, tempFolder } from './folders.js';

/** The real command. It runs what `npm run build` last built. */
export const senBin = join(checkout, 'bin', 'sen.js');

export interface RunOptions {
  cwd?: string;
  /** Written to stdin, which is then closed. */
  input?: string;
  /** Added to the environment. `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
}

export interface Result {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

const runtimeDirs = new WeakMap<object, string>();

/** The calling test's own SEN_RUNTIME_DIR: its processes find each other there, and nobody else's. */
export function runtimeDir(): string {
  const test = TestRunner.getCurrentTest();
  if (!test) throw new Error('runtimeDir() must be called inside a test');
  if (!runtimeDirs.has(test)) runtimeDirs.set(test, tempFolder());
  return runtimeDirs.get(test)!;
}

/** An environment that keeps a process apart from the user's own kernels, settings and history. */
export function isolatedEnv(env: RunOptions['env'] = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SEN_|FORCE_COLOR$|NO_COLOR$)/.test(name));
  const own = { SEN_RUNTIME_DIR: runtimeDir(), XDG_STATE_HOME: join(runtimeDir(), 'state') };
  return { ...Object.fromEntries(inherited), ...own, ...env };
}

/** A process that a test started. It is killed when the test ends. */
export class Running {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<Result>;
  stdout = '';
  stderr = '';

  constructor(command: string, args: string[], { cwd, input, env }: RunOptions = {}) {
    this.child = spawn(command, args, { cwd, env: isolatedEnv(env) });
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    // A process may end without reading its input.
    this.child.stdin.on('error', () => {});
    if (input !== undefined) this.child.stdin.end(input);
    this.exited = new Promise((resolve, reject) => {
      this.child.on('error', reject);
      this.child.on('close', (code, signal) => resolve({ code, signal, stdout: this.stdout, stderr: this.stderr }));
    });
    onTestFinished(async () => void (await this.stop('SIGKILL')));
  }

  /** Resolves once stdout or stderr holds the pattern. Rejects, with the output, if the process ends or 45 s pass first. */
  waitFor(pattern: string | RegExp): Promise<void> {
    const holds = (text: string) => (typeof pattern === 'string' ? text.includes(pattern) : pattern.test(text));
    const streams = [this.child.stdout, this.child.stderr];
    return new Promise((resolve, reject) => {
      const check = (last?: unknown) => {
        const found = holds(this.stdout) || holds(this.stderr);
        if (!found && last !== true) return;
        clearTimeout(timer);
        for (const stream of streams) stream.off('data', check);
        if (found) resolve();
        else reject(new Error(`${pattern} never came.\nstdout:\n${this.stdout}\nstderr:\n${this.stderr}`));
      };
      const timer = setTimeout(check, 45_000, true);
      for (const stream of streams) stream.on('data', check);
      this.exited.then(() => check(true), reject);
      check();
    });
  }

  /** Sends a signal and waits for the end. */
  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Result> {
    this.child.kill(signal);
    return this.exited;
  }
}

/** Starts `sen` and leaves it running. Its stdin stays open unless `input` is given. */
export function startSen(args: string[], options?: RunOptions): Running {
  return new Running(process.execPath, [senBin, ...args], options);
}

/** Runs `sen` to its end. */
export function sen(args: string[], options?: RunOptions): Promise<Result> {
  return startSen(args, { input: '', ...options }).exited;
}
