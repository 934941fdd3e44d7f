import { LoggerBase, LogMasterBase, type Config } from '../../gen/sen.components.logmaster.js';
import type { LogLevel } from '../../gen/sen.kernel.log.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { LoggerSettings, Logging } from '../../runtime/kernel/logging.js';
import type { Api, Bus } from '../../runtime/object/api.js';

/** Publishes the kernel's loggers, so that they can be changed while it runs. */
export default class Logmaster extends Component<Config> {
  override init(api: Api<Config>): void {
    const { logging, running } = internalsOf(api);
    const bus = api.bus(api.config.targetBus || 'local.log');
    const master = new Master(bus, logging);
    bus.add(master);
    master.update();
    void running.then(() => master.update());
  }
}

class Master extends LogMasterBase {
  readonly #bus: Bus;
  readonly #logging: Logging;
  readonly #loggers = new Map<string, Logger>();
  /** What was set for all, which holds for later loggers too. */
  #forAll: Partial<LoggerSettings> = {};

  constructor(bus: Bus, logging: Logging) {
    super('master', { targetBus: bus.name });
    this.#bus = bus;
    this.#logging = logging;
  }

  override update(): void {
    for (const name of this.#logging.settings.keys()) {
      if (this.#loggers.has(name)) continue;
      const taken = [this, ...this.#loggers.values()].map((object) => object.name);
      let objectName = name.replaceAll(' ', '_') || 'default';
      while (taken.includes(objectName)) objectName += '_';
      const logger = new Logger(objectName, name, this.#logging);
      logger.change(this.#forAll);
      this.#loggers.set(name, logger);
      this.#bus.add(logger);
    }
  }

  protected override muteAllImpl(): void {
    this.#change({ muted: true });
  }

  protected override unmuteAllImpl(): void {
    this.#change({ muted: false });
  }

  protected override toggleMuteAllImpl(): void {
    this.#change({ muted: [...this.#logging.settings.values()].some(({ muted }) => !muted) });
  }

  protected override setLevelImpl(level: LogLevel): void {
    this.#change({ level });
  }

  #change(settings: Partial<LoggerSettings>): void {
    this.#forAll = { ...this.#forAll, ...settings };
    this.update();
    for (const logger of this.#loggers.values()) logger.change(settings);
  }
}

class Logger extends LoggerBase {
  readonly #logger: string;
  readonly #logging: Logging;

  constructor(name: string, logger: string, logging: Logging) {
    super(name);
    this.#logger = logger;
    this.#logging = logging;
  }

  change(settings: Partial<LoggerSettings>): void {
    this.#logging.change(this.#logger, settings);
    const { level, pattern, muted } = this.#logging.settings.get(this.#logger) as LoggerSettings;
    this.setNextLevel(level);
    this.setNextPattern(pattern);
    this.setNextMuted(muted);
  }

  protected override muteImpl(): void {
    this.change({ muted: true });
  }

  protected override unmuteImpl(): void {
    this.change({ muted: false });
  }

  protected override setLevelImpl(level: LogLevel): void {
    this.change({ level });
  }

  protected override setPatternImpl(pattern: string): void {
    this.change({ pattern });
  }
}
