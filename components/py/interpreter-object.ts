import { PythonInterpreterBase } from '../../gen/sen.components.py.js';
import type { Jobs } from './jobs.js';

/** `<bus>.interpreter`. */
export class InterpreterObject extends PythonInterpreterBase {
  readonly #jobs: Jobs;

  constructor(jobs: Jobs) {
    super('interpreter');
    this.#jobs = jobs;
  }

  protected override evalImpl(expr: string): Promise<string> {
    return this.#jobs.run('eval', expr);
  }

  protected override async execImpl(code: string): Promise<void> {
    await this.#jobs.run('exec', code);
  }

  protected override async execFileImpl(file: string): Promise<void> {
    await this.#jobs.run('execFile', file);
  }
}
