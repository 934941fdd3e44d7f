import { PythonInterpreterBase } from '../../gen/sen.components.py.js';
import { SenError } from '../../runtime/types/errors.js';
import type { Requests } from './link.js';

interface Pending {
  resolve(text: string): void;
  reject(error: SenError): void;
}

/** `<bus>.interpreter`. Python runs each job in its next turn. */
export class InterpreterObject extends PythonInterpreterBase {
  readonly #submit: (id: number, kind: string, text: string) => void;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;

  constructor(submit: (id: number, kind: string, text: string) => void) {
    super('interpreter');
    this.#submit = submit;
  }

  readonly requests: Requests = {
    evaluated: (id: number, hasWorked: boolean, text: string) => {
      const pending = this.#pending.get(id);
      this.#pending.delete(id);
      if (hasWorked) pending?.resolve(text);
      else pending?.reject(new SenError('call-failed', text));
    },
  };

  protected override evalImpl(expr: string): Promise<string> {
    return this.#run('eval', expr);
  }

  protected override async execImpl(code: string): Promise<void> {
    await this.#run('exec', code);
  }

  protected override async execFileImpl(file: string): Promise<void> {
    await this.#run('execFile', file);
  }

  #run(kind: string, text: string): Promise<string> {
    return new Promise((resolve, reject) => {
      this.#pending.set(++this.#lastId, { resolve, reject });
      this.#submit(this.#lastId, kind, text);
    });
  }
}
