import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Configuration } from '../../gen/sen.components.py.js';
import { internalsOf, type Internals } from '../../runtime/kernel/internals.js';
import { locate } from '../../runtime/node/config-path.js';
import type { Api } from '../../runtime/object/api.js';
import type { UserCode } from '../../runtime/object/user-code.js';
import { SenError } from '../../runtime/types/errors.js';
import { LONGEST_TIMER_MS } from '../../runtime/types/limits.js';
import { formatDuration } from '../../runtime/types/time-text.js';
import { BusView } from './bus-view.js';
import { EngineObject } from './engine.js';
import { InterpreterObject } from './interpreter-object.js';
import { Jobs } from './jobs.js';
import type { Requests } from './link.js';
import { News } from './news.js';
import { OwnObjects } from './own-objects.js';
import { PythonProcess } from './python-process.js';
import { Turns } from './turns.js';

/** The entry as it was written. */
export type Settings = Partial<Configuration> & { readonly wakeOnInput?: unknown };

/** Once the kernel stops, how long one turn may go on before it is interrupted, and then before Python is killed. */
const INTERRUPT_MS = 2000;
const KILL_MS = 8000;
const CHECK_MS = 250;
const STEP_TIMEOUT_S = 60;

/** One Python process as a part of its component's cycle, from its start to its end. */
export class ScriptHost {
  /** Resolves when the script first yields, and rejects if it fails before that. */
  readonly started: Promise<void>;
  readonly #api: Api<Settings>;
  readonly #internals: Internals;
  readonly #python: PythonProcess;
  readonly #turns: Turns;
  readonly #view: BusView;
  readonly #own: OwnObjects;
  readonly #interpreter: InterpreterObject;
  readonly #problems: UserCode;
  readonly #wake: () => void;
  #starting: { resolve(): void; reject(error: SenError): void } | undefined;
  #phase: 'run' | 'update' | 'stop' | 'over' = 'run';
  #hasJob = false;
  #wantsAnotherDrain = false;

  constructor(api: Api<Settings>) {
    const { config, log, types } = api;
    const { configDir, inspector, stepped, freqHz, takeTurns, stopping } = (this.#internals = internalsOf(api));
    const enginePath = config.engine === undefined ? undefined : findEngine(config, configDir);
    this.#api = api;
    this.#problems = this.#internals.userCode;
    this.started = new Promise((resolve, reject) => (this.#starting = { resolve, reject }));
    const news = new News(log);
    const jobs = new Jobs((...job) => {
      news.tell('job', ...job);
      this.#hasJob = true;
    });
    const engine = enginePath === undefined ? undefined : EngineObject.publish(api, news, jobs);
    this.#python = new PythonProcess({ python: config.python, configDir, runner: engine ? '_engine' : '_script' });
    const { link } = this.#python;
    const shared = { news, table: link.types };
    this.#wake = takeTurns((isUpdate) => {
      const turn = this.#turn(isUpdate);
      return turn ? turn.then(() => this.#own.endCycle()) : void this.#own.endCycle();
    });
    this.#turns = new Turns(link, news, this.#wake);
    this.#view = new BusView({
      ...shared,
      types,
      open: (query) => inspector.open(query),
      happened: () => {},
      overflowed: () => this.#problems.warn('more confirmed events came in one cycle than Python can be sent'),
    });
    this.#own = new OwnObjects({
      ...shared,
      api,
      classOf: (name) => this.#internals.classOf(name),
      happened: () => this.#ownHappened(),
    });
    this.#interpreter = new InterpreterObject(jobs);
    if (config.bus && !engine) api.bus(config.bus).add(this.#interpreter);
    const requests = { ...this.#view.requests, ...this.#own.requests, ...jobs.requests, ...engine?.requests };
    const ofEngine = engine && { enginePath, engineName: engine.name, freqHz };
    const settings = { appName: api.appName, config, configDir, stepped, time: String(api.time), ...ofEngine };
    link.start(settings, { ...requests, ...this.#requests }, (message) => this.#problems.report('Python', message));
    void this.#turns.current?.then(() => this.#own.endCycle());
    void this.#python.ended.then((ending) => this.#ended(ending));
    void stopping.then(() => this.#hurry());
  }

  /** Runs the script's `stop`, and waits for the end of its process. */
  async stop(): Promise<void> {
    while (this.#turns.current) await this.#turns.current;
    if (this.#phase !== 'over') {
      this.#own.gather();
      void this.#turns.give({ time: this.#api.time, stop: true });
    }
    await this.#python.ended;
  }

  readonly #requests: Requests = {
    yield: (isWaiting: boolean, withinMs: number | null) => this.#yielded(isWaiting, withinMs),
    log: (level: 'warn' | 'error', place: string, text: string) =>
      level === 'warn' ? this.#problems.warn(`${place}: ${text}`) : this.#problems.report(place, text),
    stopKernel: (code: number) => {
      this.#endStart();
      this.#api.requestKernelStop(code);
    },
    phase: (phase: 'update' | 'stop') => void (this.#phase = phase),
    failed: (text: string) => this.#fail(text),
    over: () => {
      this.#phase = 'over';
      // A thread of the script that is no daemon would keep Python alive.
      const timer = setTimeout(() => this.#kill('Python did not exit after the end of the script'), KILL_MS);
      void this.#python.ended.then(() => clearTimeout(timer));
    },
  };

  // Input between two updates waits for the next, unless the script waits or has asked for it.
  #turn(isUpdate: boolean): Promise<void> | undefined {
    const turns = this.#turns;
    if (turns.current || this.#phase === 'over') return turns.current;
    if (!isUpdate && !turns.isWaiting && !this.#hasJob && this.#api.config.wakeOnInput !== true) return undefined;
    this.#hasJob = false;
    this.#own.gather();
    const turn = turns.give({ time: this.#api.time, update: isUpdate });
    if (this.#api.config.engine !== undefined) this.#limit(turn);
    return turn;
  }

  #limit(step: Promise<void>): void {
    const { EngineCommandTimeout: seconds = STEP_TIMEOUT_S } = this.#api.config;
    const { stepTimeout = Number.isFinite(seconds) ? BigInt(Math.round(seconds * 1e9)) : 0n } = this.#api.config;
    if (stepTimeout <= 0n) return;
    const giveUp = (): void => {
      this.#fail(`a step of the engine took longer than its stepTimeout, ${formatDuration(stepTimeout)}`);
      this.#phase = 'over';
      this.#python.kill();
    };
    const timer = setTimeout(giveUp, Math.min(Number(stepTimeout) / 1e6, LONGEST_TIMER_MS));
    void step.then(() => clearTimeout(timer));
  }

  #yielded(isWaiting: boolean, withinMs: number | null): void {
    this.#turns.yielded(isWaiting, withinMs);
    if (isWaiting && (this.#wantsAnotherDrain || this.#starting)) this.#wake();
    this.#wantsAnotherDrain = false;
    this.#endStart();
  }

  #ownHappened(): void {
    if (this.#turns.current) this.#wantsAnotherDrain = true;
    else if (this.#turns.isWaiting) this.#wake();
  }

  #endStart(): void {
    this.#starting?.resolve();
    this.#starting = undefined;
  }

  #fail(text: string): void {
    const starting = this.#starting;
    this.#starting = undefined;
    // The kernel's process ends at once after a failed start, so Python goes first.
    if (starting) return void this.#python.ended.then(() => starting.reject(new SenError('invalid-state', text)));
    this.#api.log.error(text);
    this.#api.requestKernelStop(1);
  }

  // A test run that dies must not leave its kernel waiting. Later, a crash takes only the script's own objects with it.
  #ended(text: string): void {
    const phase = this.#phase;
    const { log, config } = this.#api;
    this.#phase = 'over';
    if (phase === 'run') this.#fail(text);
    else if (phase !== 'over') log.error(`${text}${phase === 'update' ? '. The kernel goes on without it' : ''}`);
    this.#view.close();
    if (phase === 'update') this.#own.withdraw();
    if (config.bus) this.#api.bus(config.bus).remove(this.#interpreter);
    this.#turns.yielded(false, null);
  }

  /** Keeps a script that never yields from holding up the kernel's stop. Its `stop` may take as long as it likes. */
  async #hurry(): Promise<void> {
    this.#endStart();
    let turn = this.#turns.current;
    let lastedMs = 0;
    const timer = setInterval(() => {
      const isBusy = turn && turn === this.#turns.current && (this.#phase === 'run' || this.#phase === 'update');
      turn = this.#turns.current;
      lastedMs = isBusy ? lastedMs + CHECK_MS : 0;
      if (lastedMs >= KILL_MS) this.#kill('the script does not stop');
      else if (lastedMs >= INTERRUPT_MS) this.#python.interrupt();
    }, CHECK_MS);
    await this.#python.ended;
    clearInterval(timer);
  }

  #kill(reason: string): void {
    this.#api.log.warn(`${reason}, so it is killed`);
    this.#phase = 'over';
    this.#python.kill();
  }
}

function findEngine({ engine = '', module }: Settings, configDir: string): string {
  if (module) throw new SenError('invalid-argument', 'give either module or engine');
  const path = resolve(locate(engine, configDir));
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  throw new SenError('not-found', `engine: there is no file "${engine}", here or beside the configuration`);
}
