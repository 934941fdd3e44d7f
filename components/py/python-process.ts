import { spawn, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type { Duplex } from 'node:stream';
import { locate } from '../../runtime/node/config-path.js';
import { Link } from './link.js';

/** Which Python to start, and with what. */
export interface PythonOptions {
  /** The `python` setting. */
  readonly python: string | undefined;
  readonly configDir: string;
  /** The module of python/sen whose `main` drives the user's code. */
  readonly runner: string;
}

const ADVICE = 'Install Python 3.9 or later, or name one with the setting python or with SEN_PYTHON';

/** A CPython child. Its stdout and stderr are ours, and the link has pipes of its own, which printing cannot reach. */
export class PythonProcess {
  readonly link: Link;
  /** Resolves with a text that says how it has ended. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  readonly #interrupter: Duplex;

  constructor(options: PythonOptions) {
    const command = commandOf(options);
    const launcher = createRequire(import.meta.url).resolve('#python-launcher');
    // Node makes a pipe non-blocking when it first writes to it. After the spawn, that would break Python's prints.
    void [process.stdout, process.stderr];
    const child = (this.#child = spawn(command, [launcher, options.runner], {
      stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe', 'pipe', 'pipe'],
      windowsHide: true,
    }));
    // Nothing is sent on the last two. The end of one interrupts Python, and the end of the other ends it.
    const [toPython, fromPython, interrupter, lifeline] = child.stdio.slice(3) as [Duplex, Duplex, Duplex, Duplex];
    for (const pipe of [interrupter, lifeline]) pipe.on('error', () => {});
    this.#interrupter = interrupter;
    this.link = new Link(fromPython, toPython);
    this.ended = new Promise((resolve) => {
      child.on('error', (error: NodeJS.ErrnoException) => {
        const cause = error.code === 'ENOENT' ? 'there is no such program' : error.message;
        resolve(`cannot start ${command}: ${cause}. ${ADVICE}`);
      });
      child.on('exit', (code, signal) => {
        for (const pipe of [toPython, interrupter, lifeline]) pipe.destroy();
        const text = `${command} ${signal ? `was ended by ${signal}` : `ended with exit code ${code}`}`;
        // Its last message may still be in the pipe, which a process that it has started may hold open.
        setImmediate(() => setImmediate(() => (fromPython.destroy(), resolve(text))));
      });
    });
  }

  /** Raises a `KeyboardInterrupt` in a script that is busy. */
  interrupt(): void {
    this.#interrupter.destroy();
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }
}

function commandOf({ python, configDir }: PythonOptions): string {
  if (!python) return process.env.SEN_PYTHON || 'python3';
  if (basename(python) === python) return python;
  return locate(python, configDir);
}
