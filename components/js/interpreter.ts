import { inspect, types } from 'node:util';
import { createContext, runInContext, Script, type Context } from 'node:vm';
import { JavaScriptInterpreterBase } from '../../gen/sen.components.js.js';
import type { ScriptApi } from '../../runtime/object/api.js';
import { isUsersFrame } from '../../runtime/object/user-code.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { findScript, hooksOf, loaderOf } from './script.js';

/** The object `interpreter`. Its code has globals of its own: Node's, `api`, and what the script exports. */
export class Interpreter extends JavaScriptInterpreterBase {
  readonly #api: ScriptApi;
  readonly #globals: Context;

  constructor(api: ScriptApi, exports: Readonly<Record<string, unknown>>) {
    super('interpreter');
    this.#api = api;
    this.#globals = createContext({ api, console, Uint8Array });
    const present = new Set(runInContext('Object.getOwnPropertyNames(globalThis)', this.#globals) as string[]);
    const ofNode = Object.getOwnPropertyNames(globalThis).filter((name) => !present.has(name));
    this.#share(globalThis, ofNode);
    this.#share(exports, Object.keys(exports));
  }

  protected override evalImpl(expr: string): Promise<string> {
    return answer(async () => {
      // In brackets, `{ a: 1 }` is an object and not a block.
      const inBrackets = `(${expr.replace(/[\s;]+$/, '')}\n)`;
      const value = await this.#run('eval', inBrackets, expr, `(async () => ${inBrackets})()`);
      return typeof value === 'string'
        ? value
        : typeof value === 'bigint'
          ? String(value)
          : inspect(value, { depth: 8 });
    });
  }

  protected override execImpl(code: string): Promise<void> {
    return answer(() => this.#exec('exec', code));
  }

  protected override execFileImpl(file: string): Promise<void> {
    return answer(async () => {
      const scripts = loaderOf(this.#api);
      const path = findScript(file, this.#api);
      const statements = scripts.statementsOf(path);
      if (statements !== undefined) return this.#exec(path, statements);
      const exports = scripts.load(path);
      const { run } = hooksOf(exports, path);
      this.#share(exports, Object.keys(exports));
      await run?.(this.#api);
    });
  }

  async #exec(filename: string, code: string): Promise<void> {
    // The empty statement drops the last value, which may be a promise that the code means to keep for later.
    await this.#run(filename, `${code}\n;undefined`, `(async () => {${code}\n})()`);
  }

  /** Runs the first of these forms that compiles. */
  #run(filename: string, ...forms: string[]): unknown {
    const mistakes = [];
    for (const form of forms) {
      let script;
      try {
        script = new Script(form, { filename });
      } catch (error) {
        mistakes.push(error);
        continue;
      }
      return script.runInContext(this.#globals, { displayErrors: false });
    }
    throw mistakes[0];
  }

  // Getters, so that a variable that a script exports shows its present value.
  #share(source: object, names: readonly string[]): void {
    const globals = this.#globals;
    for (const name of names) {
      Object.defineProperty(globals, name, {
        configurable: true,
        get: (): unknown => Reflect.get(source, name),
        set: (value: unknown) => void Object.defineProperty(globals, name, { value, writable: true }),
      });
    }
  }
}

// A mistake in the caller's code is the caller's to hear of, with its own frames, and no matter for this kernel's log.
async function answer<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof SenError || !types.isNativeError(error)) throw new SenError('call-failed', messageOf(error));
    const frames = (error.stack ?? '').split('\n').filter(isUsersFrame);
    throw new SenError('call-failed', [`${error.name}: ${error.message}`, ...frames].join('\n'));
  }
}
