import type { Configuration } from '../../gen/sen.components.js.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api, DurationInput, ScriptApi } from '../../runtime/object/api.js';
import { stackOf } from '../../runtime/object/user-code.js';
import { SenError } from '../../runtime/types/errors.js';
import { Interpreter } from './interpreter.js';
import { findScript, hooksOf, loaderOf, type Hooks } from './script.js';
import { Waits } from './waits.js';

/** Runs one TypeScript or JavaScript file, and publishes an interpreter. */
export default class Js extends Component {
  #api!: ScriptApi;
  readonly #waits = new Waits(() => this.#api.time);
  #hooks: Hooks = {};
  #isRunning = false;
  #isStopping = false;

  override init(plainApi: Api): void {
    const api = (this.#api = Object.assign(plainApi, {
      waitUntil: (condition: () => unknown, timeout?: DurationInput) => this.#waits.until(condition, timeout),
      sleep: (duration: DurationInput) => this.#waits.sleep(duration),
    }));
    const { module, bus } = api.config as Partial<Configuration>;
    if (!module && !bus) {
      throw new SenError('invalid-file', 'give it a "module" to run, or a "bus" for its interpreter');
    }
    const exports = module ? this.#load(findScript(module, api), !!bus) : {};
    if (bus) api.bus(bus).add(new Interpreter(api, exports));
    // The start does not wait for a scenario, which needs the later groups and the clock.
    internalsOf(api).userCode.watch('run', this.#run());
  }

  override update(): unknown {
    // Code whose wait is over resumes before this cycle's commit.
    if (this.#waits.settle()) internalsOf(this.#api).userCode.awaiting = true;
    const { update } = this.#hooks;
    return update?.(this.#api);
  }

  override async stop(): Promise<void> {
    this.#isStopping = true;
    this.#waits.end();
    if (this.#isRunning) this.#api.log.info('the kernel stops before run() has ended');
    const { stop } = this.#hooks;
    await stop?.(this.#api);
  }

  #load(path: string, hasInterpreter: boolean): Readonly<Record<string, unknown>> {
    const exports = loaderOf(this.#api).load(path);
    this.#hooks = hooksOf(exports, path);
    if (hasInterpreter || Object.keys(this.#hooks).length > 0) return exports;
    throw new SenError('invalid-file', `${path} exports none of the functions run, update and stop`);
  }

  async #run(): Promise<void> {
    const { run } = this.#hooks;
    this.#isRunning = true;
    try {
      await run?.(this.#api);
    } catch (error) {
      // The stop itself fails the calls and the waits of a scenario that it cuts short.
      if (this.#isStopping && error instanceof SenError) return;
      this.#api.log.error(`run: ${stackOf(error)}`);
      this.#api.requestKernelStop(1);
    } finally {
      this.#isRunning = false;
    }
  }
}
