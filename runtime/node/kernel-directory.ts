import { existsSync, readdirSync, readFileSync, readlinkSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { SenError } from '../types/errors.js';
import { printable } from '../types/printable.js';
import { errnoOf } from './errno.js';
import { makePrivateDirectory, runtimeDirectory } from './private-directory.js';

/** A running kernel, and where it listens. */
export interface KernelEntry {
  readonly id: string;
  readonly url: string;
}

interface StoredEntry extends KernelEntry {
  readonly pid: number;
  /** Where `pid` has its meaning. Containers may share the folder without sharing process ids. */
  readonly pidScope: string;
}

/** The original's port for multicast discovery. */
export const DEFAULT_DISCOVERY_PORT = 60543;

/** The private folder in which each running kernel of one system keeps a file. */
export class KernelDirectory {
  readonly path: string;
  readonly #parent: string;
  readonly #pidScope = pidScope();

  constructor(env: NodeJS.ProcessEnv = process.env) {
    this.#parent = runtimeDirectory(env);
    this.path = join(this.#parent, `kernels-${discoveryPort(env)}`);
    this.#prepare();
  }

  /** The kernels that have an entry. It deletes the entries of processes that have died. */
  list(): KernelEntry[] {
    this.#prepare();
    const entries: KernelEntry[] = [];
    for (const name of readdirSync(this.path)) {
      const entry = name.endsWith('.json') ? readEntry(join(this.path, name)) : undefined;
      if (!entry) continue;
      if (entry.pidScope === this.#pidScope && !isRunning(entry.pid)) this.remove(entry.id);
      else entries.push({ id: entry.id, url: entry.url });
    }
    return entries;
  }

  /** Writes the entry of a kernel of this process, unless it is there. Nobody ever sees half of it. */
  add({ id, url }: KernelEntry): void {
    const file = this.#file(id);
    if (existsSync(file)) return;
    this.#prepare();
    const entry: StoredEntry = { id, url, pid: process.pid, pidScope: this.#pidScope };
    writeFileSync(`${file}.new`, JSON.stringify(entry), { mode: 0o600 });
    renameSync(`${file}.new`, file);
  }

  /** Deletes an entry if it can. One that stays costs only a failed dial. */
  remove(id: string): void {
    try {
      rmSync(this.#file(id));
    } catch {
      // Another process was quicker or, on Windows, is reading it.
    }
  }

  #file(id: string): string {
    return join(this.path, `${encodeURIComponent(id)}.json`);
  }

  // Done before each use, as a cleaner of temporary files may take the folder away at any time.
  #prepare(): void {
    makePrivateDirectory(this.#parent);
    makePrivateDirectory(this.path);
  }
}

/** The number that separates systems: only processes that agree on it find each other. */
export function discoveryPort(env: NodeJS.ProcessEnv = process.env): number {
  const text = env.SEN_ETHER_DISCOVERY_PORT?.trim();
  if (!text) return DEFAULT_DISCOVERY_PORT;
  if (/^\d+$/.test(text) && Number(text) <= 0xffff) return Number(text);
  const got = printable(text);
  throw new SenError('invalid-value', `SEN_ETHER_DISCOVERY_PORT: expected a number from 0 to 65535, got "${got}"`);
}

function readEntry(file: string): StoredEntry | undefined {
  try {
    const { id, url, pid, pidScope } = JSON.parse(readFileSync(file, 'utf8')) as Record<string, unknown>;
    const valid = typeof id === 'string' && typeof url === 'string' && typeof pid === 'number';
    return valid ? { id, url, pid, pidScope: String(pidScope) } : undefined;
  } catch {
    // Its kernel has just stopped, or it is not an entry.
    return undefined;
  }
}

function pidScope(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return hostname();
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) !== 'ESRCH';
  }
}
