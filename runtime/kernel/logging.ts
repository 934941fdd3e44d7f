import { threadId } from 'node:worker_threads';
import type { Config, LogLevel, SinkConfig } from '../../gen/sen.kernel.log.js';
import type { Cancel, Log } from '../object/api.js';
import { messageOf, SenError } from '../types/errors.js';
import { didYouMean } from '../types/suggest.js';
import { callerOf, DEFAULT_PATTERN, formatEntry, showsCaller, type LogEntry } from './log-pattern.js';
import { openOutlet, type Outlet } from './log-sinks.js';

const SEVERITY: Readonly<Record<LogLevel, number>> = {
  trace: 0,
  debug: 1,
  info: 2,
  warn: 3,
  err: 4,
  critical: 5,
  off: 6,
};
const BACKTRACE_ENTRIES = 32;
const CONSOLE: SinkConfig = {
  name: '',
  singleThreaded: false,
  pattern: '',
  level: 'trace',
  config: { type: 'ColorStderr', value: {} },
};

/** What can be changed of a logger while the kernel runs. With no pattern of its own, its sinks decide. */
export interface LoggerSettings {
  readonly level: LogLevel;
  readonly pattern: string;
  readonly muted: boolean;
}

/** The log of a kernel, as its threads reach it. */
export interface ParentLog {
  /** Shared with the kernel: the least severity that any logger wants, and whether a pattern shows callers. */
  readonly needs: Int32Array;
  write(entry: LogEntry): void;
}

type Sink = Outlet & Pick<SinkConfig, 'name' | 'level' | 'pattern'>;

interface Logger {
  readonly log: Log;
  readonly sinks: readonly Sink[];
  settings: LoggerSettings;
  /** The last entries below its level, if `backtrace` is set. */
  readonly held: LogEntry[];
}

/** The log of one kernel: a named logger for each component, and the sinks that they write to. */
export class Logging implements ParentLog {
  readonly needs: Int32Array;
  readonly #config: Config;
  readonly #parent: ParentLog | undefined;
  readonly #sinks: readonly Sink[];
  readonly #loggers = new Map<string, Logger>();
  readonly #redirections: ((line: string) => void)[] = [];

  /** A thread has its kernel write its entries. */
  constructor(config: Config, parent?: ParentLog) {
    this.needs = parent?.needs ?? new Int32Array(new SharedArrayBuffer(8));
    this.#config = parent ? { ...config, sinks: [], loggers: [] } : config;
    this.#parent = parent;
    this.#sinks = this.#config.sinks.map((sink, index) => this.#open(sink, `logConfig.sinks[${index}]`));
    for (const { name } of this.#config.loggers) this.logger(name);
    if (this.#config.sinks.some((sink) => sink.config.type === 'Syslog')) {
      this.logger('kernel').warn('a Syslog sink writes to stderr, which a service manager can pass on');
    }
  }

  /** The settings of each logger that there is so far. */
  get settings(): ReadonlyMap<string, LoggerSettings> {
    return new Map([...this.#loggers].map(([name, { settings }]) => [name, settings]));
  }

  logger(name: string): Log {
    return this.#loggerOf(name).log;
  }

  change(name: string, settings: Partial<LoggerSettings>): void {
    const logger = this.#loggerOf(name);
    logger.settings = { ...logger.settings, ...settings };
    this.#updateNeeds();
  }

  /** Takes over the lines that would go to stdout or stderr. They have no newline at their end. */
  redirect(write: (line: string) => void): Cancel {
    this.#redirections.push(write);
    return () => {
      if (this.#redirections.includes(write)) this.#redirections.splice(this.#redirections.indexOf(write), 1);
    };
  }

  write(entry: LogEntry): void {
    if (this.#parent) return this.#parent.write(entry);
    const { settings, sinks, held } = this.#loggerOf(entry.logger);
    const severity = SEVERITY[entry.level];
    if (settings.muted) return;
    if (severity < SEVERITY[settings.level]) {
      if (this.#config.backtrace && held.push(entry) > BACKTRACE_ENTRIES) held.shift();
      return;
    }
    const entries = [...(severity >= SEVERITY.err ? held.splice(0) : []), entry];
    for (const sink of sinks.filter(({ level }) => severity >= SEVERITY[level])) {
      for (const one of entries) sink.write(formatEntry(settings.pattern || sink.pattern, one, sink.hasColour));
    }
  }

  #loggerOf(name: string): Logger {
    let logger = this.#loggers.get(name);
    if (logger) return logger;
    const own = this.#config.loggers.findLast((one) => one.name === name);
    const settings = { level: own?.level ?? this.#config.level, pattern: own?.pattern ?? '', muted: false };
    logger = { log: this.#logFor(name), sinks: this.#sinksNamed(own?.sinks ?? [], name), settings, held: [] };
    this.#loggers.set(name, logger);
    this.#updateNeeds();
    return logger;
  }

  #logFor(logger: string): Log {
    const at = (level: LogLevel): Log['info'] => {
      const severity = SEVERITY[level];
      const log = (message: string): void => {
        if (severity < (this.needs[0] as number)) return;
        const caller = this.needs[1] ? callerOf(log) : undefined;
        this.write({ logger, level, message: String(message), date: new Date(), thread: threadId, caller });
      };
      return log;
    };
    return {
      trace: at('trace'),
      debug: at('debug'),
      info: at('info'),
      warn: at('warn'),
      error: at('err'),
      critical: at('critical'),
    };
  }

  /** A logger that names no sinks gets those that no other names, or else stderr. */
  #sinksNamed(names: readonly string[], logger: string): Sink[] {
    const spare = this.#sinks.filter(({ name }) => !this.#config.loggers.some(({ sinks }) => sinks.includes(name)));
    if (names.length === 0) return spare.length > 0 ? spare : [this.#open(CONSOLE, 'stderr')];
    return names.map((name) => {
      const sink = this.#sinks.find((one) => one.name === name);
      if (sink) return sink;
      const hint = didYouMean(
        name,
        this.#sinks.map((one) => one.name),
      );
      throw new SenError('start-failed', `logConfig: the logger ${logger} writes to ${name}, which is no sink.${hint}`);
    });
  }

  #open({ name, level, pattern, config }: SinkConfig, place: string): Sink {
    try {
      const outlet = openOutlet(config, (stream, line) => {
        const write = this.#redirections.at(-1);
        if (write) write(line);
        else stream.write(`${line}\n`);
      });
      return { ...outlet, name, level, pattern: pattern || this.#config.pattern || DEFAULT_PATTERN };
    } catch (cause) {
      throw new SenError('start-failed', `${place}: ${messageOf(cause)}`, { cause });
    }
  }

  #updateNeeds(): void {
    if (this.#parent) return;
    const loggers = [...this.#loggers.values()];
    const levels = [this.#config.level, ...loggers.map(({ settings }) => settings.level)];
    const patterns = loggers.flatMap(({ settings, sinks }) => sinks.map((sink) => settings.pattern || sink.pattern));
    this.needs[0] = this.#config.backtrace ? 0 : Math.min(...levels.map((level) => SEVERITY[level]));
    this.needs[1] = Number(patterns.some(showsCaller));
  }
}
