import type { Cancel, Log } from '../object/api.js';
import { printable } from '../types/printable.js';

/** The levels of `sen.kernel.log.LogLevel`, by rising severity. */
const LEVELS = ['trace', 'debug', 'info', 'warn', 'err', 'critical', 'off'] as const;

/** A level of `sen.kernel.log.LogLevel`. */
export type Level = (typeof LEVELS)[number];

/** The log of one kernel: a named logger for each component, written to stderr. */
export class Logging {
  readonly #threshold: number;
  readonly #loggers = new Map<string, Log>();
  readonly #redirections: ((line: string) => void)[] = [];
  readonly #forward: Logging['write'] | undefined;

  /** A thread has its kernel write its entries, through `forward`. */
  constructor(level: Level, forward?: Logging['write']) {
    this.#forward = forward;
    this.#threshold = LEVELS.indexOf(level);
  }

  logger(name: string): Log {
    const known = this.#loggers.get(name);
    if (known) return known;
    const at = (level: Level) => (message: string) => this.write(name, level, message);
    const log = {
      trace: at('trace'),
      debug: at('debug'),
      info: at('info'),
      warn: at('warn'),
      error: at('err'),
      critical: at('critical'),
    };
    this.#loggers.set(name, log);
    return log;
  }

  /** Takes over the lines that would go to stderr. They have no newline at their end. */
  redirect(write: (line: string) => void): Cancel {
    this.#redirections.push(write);
    return () => {
      if (this.#redirections.includes(write)) this.#redirections.splice(this.#redirections.indexOf(write), 1);
    };
  }

  write(name: string, level: Level, message: string): void {
    if (LEVELS.indexOf(level) < this.#threshold) return;
    if (this.#forward) return this.#forward(name, level, String(message));
    // Further lines are indented, so that text in a message cannot pass for an entry of its own.
    const text = String(message)
      .split(/\r?\n/)
      .map((line) => printable(line))
      .join('\n  ');
    const line = `[${timeOfDay(new Date())}] [${printable(name)}] [${level === 'err' ? 'error' : level}] ${text}`;
    const write = this.#redirections.at(-1);
    if (write) write(line);
    else process.stderr.write(`${line}\n`);
  }
}

function timeOfDay(date: Date): string {
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}
