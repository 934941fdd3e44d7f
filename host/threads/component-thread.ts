import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { NO_MEASURES } from '../../runtime/kernel/figures.js';
import type { Thread, ThreadHost } from '../../runtime/kernel/plan.js';
import { stackOf } from '../../runtime/object/user-code.js';
import { PortLink } from '../../runtime/protocol/port-link.js';
import { SenError } from '../../runtime/types/errors.js';
import { installDir } from '../install-dir.js';
import { isLinkItem, transferOf, type FromThread, type ThreadData, type ToThread } from './thread-messages.js';

const WORKER = join(installDir, 'dist', 'host', 'threads', 'worker.js');

/** A kernel's hold on a worker thread that runs one component. */
export class ComponentThread implements Thread {
  measures = NO_MEASURES;
  hasCrashed = false;
  readonly #name: string;
  readonly #host: ThreadHost;
  readonly #worker: Worker;
  readonly #exited: Promise<void>;
  #link: PortLink | undefined;
  #starting: { resolve(): void; reject(error: Error): void } | undefined;
  #failure: SenError | undefined;
  #isRunning = false;
  #hasStopped = false;

  /** The worker loads its code at once, beside the other threads, and starts it when its group's turn comes. */
  constructor(name: string, data: Pick<ThreadData, 'config' | 'packages'>, host: ThreadHost) {
    this.#name = name;
    this.#host = host;
    host.logging.logger(name); // So that logmaster has it before its first entry.
    const workerData: ThreadData = { ...data, place: host.place, logNeeds: host.logging.needs };
    this.#worker = new Worker(WORKER, { name, workerData });
    let crash: unknown;
    this.#worker.on('message', (item: FromThread) => this.#receive(item)).on('error', (error) => (crash = error));
    this.#exited = new Promise((resolve) => {
      this.#worker.once('exit', (code) => {
        this.#ended(crash === undefined ? `it exited with code ${code}` : stackOf(crash));
        resolve();
      });
    });
    void host.stopping.then(() => this.#post({ kind: 'stopping' }));
  }

  start(): Promise<void> {
    if (this.#failure) return Promise.reject(this.#failure);
    this.#post({ kind: 'start' });
    this.#link = new PortLink(this.#host.router, this.#host.place.self, (item) => this.#post(item));
    return new Promise((resolve, reject) => (this.#starting = { resolve, reject }));
  }

  run(): void {
    this.#post({ kind: 'run' });
  }

  stop(): Promise<void> {
    this.#post({ kind: 'stop' });
    return this.#exited;
  }

  #post(item: ToThread): void {
    this.#worker.postMessage(item, transferOf(item));
  }

  #receive(item: FromThread): void {
    if (isLinkItem(item)) return this.#link?.receive(item);
    switch (item.kind) {
      case 'log':
        return this.#host.logging.write(item.entry);
      case 'measures':
        this.measures = item.measures;
        return;
      case 'fault':
        this.hasCrashed = true;
        return this.#host.fail(item.text);
      case 'report':
        return this.#host.reportCrash(item.crash);
      case 'requestStop':
        return this.#host.requestStop(item.code);
      case 'started':
        this.#isRunning = true;
        return this.#starting?.resolve();
      case 'failed':
        return this.#fail(item.reason);
      case 'stopped':
        this.#hasStopped = true;
        return this.#link?.end(`${this.#name} has stopped`);
    }
  }

  #fail(reason: string): void {
    this.#failure ??= new SenError('start-failed', reason);
    this.#starting?.reject(this.#failure);
  }

  #ended(cause: string): void {
    if (this.#isRunning && !this.#hasStopped) {
      const text = `the thread of ${this.#name} has crashed: ${cause}`;
      this.hasCrashed = true;
      this.measures = { ...this.measures, lags: [] };
      this.#host.router.log.error(text);
      this.#host.reportCrash({ kind: 'crashedThread', text });
    }
    this.#link?.end('its thread has ended');
    this.#fail(`${this.#name} did not start: its thread ended: ${cause}`);
  }
}
