import { fork, type ChildProcess, type ForkOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The root of the checkout. The benchmarks run from `dist/.cache/bench`. */
export const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));

/** A process of a measurement, which reports with `report({ key: value })`. */
export class Child {
  readonly process: ChildProcess;
  readonly #reported = new Map<string, unknown>();

  constructor(child: ChildProcess) {
    this.process = child;
    child.on('message', (report) => {
      for (const [key, value] of Object.entries(report)) this.#reported.set(key, value);
    });
  }

  /** Waits for the value that it reports under this key. */
  report<T = number>(key: string): Promise<T> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        if (this.#reported.has('failure')) reject(new Error(String(this.#reported.get('failure'))));
        else if (this.#reported.has(key)) resolve(this.#reported.get(key) as T);
        else if (!this.process.connected) reject(new Error(`a process ended before it reported its ${key}`));
      };
      this.process.on('message', check).on('disconnect', check);
      check();
    });
  }
}

/** The processes of one measurement, which see no other kernel on this machine. */
export class Processes {
  readonly folder = mkdtempSync(join(tmpdir(), 'sen-bench-'));
  readonly #children: ChildProcess[] = [];

  /** Starts a script, which gets `settings` as JSON in its first argument. */
  node(script: URL, settings: object): Child {
    return this.#fork(fileURLToPath(script), [JSON.stringify(settings)]);
  }

  /** Starts `sen run` on a config that can name the packages in `bench/packages`. */
  kernel(
    config: { readonly kernel?: object; readonly load?: object[]; readonly build?: object[] },
    options?: ForkOptions,
  ): Child {
    const path = join(this.folder, `kernel-${this.#children.length}.yaml`);
    writeFileSync(path, JSON.stringify({ ...config, kernel: { logConfig: { level: 'warn' }, ...config.kernel } }));
    return this.#fork(join(CHECKOUT, 'bin', 'sen.js'), ['run', path], options);
  }

  /** Has another program end with the measurement. */
  own(child: ChildProcess): ChildProcess {
    this.#children.push(child);
    return child;
  }

  async end(): Promise<void> {
    const running = this.#children.filter((child) => child.exitCode === null && child.signalCode === null);
    await Promise.all(running.map((child) => (child.kill('SIGKILL'), once(child, 'exit'))));
    rmSync(this.folder, { recursive: true, force: true });
  }

  #fork(script: string, args: string[], options?: ForkOptions): Child {
    const env = { ...process.env, SEN_RUNTIME_DIR: this.folder, SEN_PATH: join(CHECKOUT, 'bench', 'packages') };
    return new Child(this.own(fork(script, args, { ...options, env })));
  }
}

/** Runs a measurement, and ends its processes however it went. */
export async function withProcesses<T>(measure: (processes: Processes) => Promise<T>): Promise<T> {
  const processes = new Processes();
  try {
    return await measure(processes);
  } finally {
    await processes.end();
  }
}
