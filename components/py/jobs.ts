import { SenError } from '../../runtime/types/errors.js';
import type { Requests } from './link.js';

/** What Python is asked to do in its next turn, and has yet to answer. */
export class Jobs {
  readonly #submit: (id: number, kind: string, text: string) => void;
  readonly #pending = new Map<number, { resolve(text: string): void; reject(error: SenError): void }>();
  #lastId = 0;

  constructor(submit: (id: number, kind: string, text: string) => void) {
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

  run(kind: string, text: string): Promise<string> {
    return new Promise((resolve, reject) => {
      this.#pending.set(++this.#lastId, { resolve, reject });
      this.#submit(this.#lastId, kind, text);
    });
  }
}
