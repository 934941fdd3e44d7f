import { watch, type FSWatcher } from 'node:fs';
import { Dialer, type DialContext } from '../client/dialer.js';
import type { Log } from '../object/api.js';
import { messageOf, type SenError } from '../types/errors.js';
import { errnoOf } from './errno.js';
import type { KernelDirectory, KernelEntry } from './kernel-directory.js';

/** Watching tells of a new kernel at once. Polling covers file systems and limits that defeat it. */
const POLL_MS = 1000;

/** Keeps a link to every kernel in a `KernelDirectory`, and keeps our own entry there once we advertise. */
export class Discovery {
  readonly #directory: KernelDirectory;
  readonly #context: DialContext;
  readonly #log: Log;
  readonly #dialers = new Map<string, Dialer>();
  readonly #timer: NodeJS.Timeout;
  readonly #watcher: FSWatcher | undefined;
  #listed = new Set<string>();
  #own: KernelEntry | undefined;
  #lastProblem: string | undefined;
  #closed = false;

  constructor(directory: KernelDirectory, context: DialContext, log: Log) {
    this.#directory = directory;
    this.#context = context;
    this.#log = log;
    this.#timer = setInterval(() => this.#refresh(), POLL_MS);
    const cannotWatch = (error: unknown): void => log.debug(`cannot watch ${directory.path}: ${messageOf(error)}`);
    try {
      this.#watcher = watch(directory.path, (_event, name) => {
        // Not for drafts: if writing our own fails, it must not set off the next try.
        if (!name?.endsWith('.new')) this.#scan();
      }).on('error', cannotWatch);
    } catch (error) {
      cannotWatch(error);
    }
    this.#scan();
  }

  /** One dialer for each other kernel that is known now. */
  get dialers(): Dialer[] {
    return [...this.#dialers.values()];
  }

  /** Lets others find this kernel at `url`, until `close`. */
  advertise(url: string): void {
    this.#own = { id: this.#context.router.self.id, url };
    this.#refresh();
  }

  async close(reason: string): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    this.#watcher?.close();
    if (this.#own) this.#directory.remove(this.#own.id);
    await Promise.all(this.dialers.map((dialer) => dialer.close(reason)));
  }

  #refresh(): void {
    this.#guarded(() => {
      if (this.#own) this.#directory.add(this.#own);
    });
    this.#scan();
  }

  #scan(): void {
    this.#guarded(() => {
      const entries = this.#directory.list();
      this.#listed = new Set(entries.map(({ id }) => id));
      for (const entry of entries) {
        if (entry.id !== this.#context.router.self.id && !this.#dialers.has(entry.id)) this.#dial(entry);
      }
    });
  }

  #dial({ id, url }: KernelEntry): void {
    const stillWanted = (error: SenError | undefined): boolean => {
      // The process id of a dead kernel may be in use again. Should the kernel be alive, it writes its entry anew.
      if (error?.code === 'not-found' || errnoOf(error?.cause) === 'ECONNREFUSED') this.#directory.remove(id);
      this.#scan();
      return this.#listed.has(id);
    };
    const dialer = new Dialer({ id, url, stillWanted }, this.#context);
    this.#dialers.set(id, dialer);
    void dialer.ended.then(() => this.#dialers.delete(id));
  }

  #guarded(work: () => void): void {
    if (this.#closed) return;
    try {
      work();
    } catch (error) {
      const problem = `discovery on this machine fails: ${messageOf(error)}`;
      if (problem !== this.#lastProblem) this.#log.warn(problem);
      this.#lastProblem = problem;
    }
  }
}
