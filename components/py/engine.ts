import { parse } from 'node:path';
import { DataPackBase, EngineBase } from '../../gen/sen.components.py.js';
import { SenError, type Api, type Bus } from '../../runtime/index.js';
import { messageOf } from '../../runtime/types/errors.js';
import type { Jobs } from './jobs.js';
import type { Requests } from './link.js';
import type { News } from './news.js';
import type { Settings } from './script-host.js';

/** The object of an engine, which also publishes its datapacks. */
export class EngineObject extends EngineBase {
  readonly #bus: Bus;
  readonly #news: News;
  readonly #jobs: Jobs;
  readonly #packs = new Map<string, DataPack>();

  /** It is called `EngineName`, or else `engine`, or if that is taken after its file. */
  static publish(api: Api<Settings>, news: News, jobs: Jobs): EngineObject {
    const { config } = api;
    const bus = api.bus(config.bus || 'local.py');
    const add = (name: string): EngineObject => {
      const engine = new EngineObject(name.replaceAll(' ', '_'), bus, news, jobs);
      bus.add(engine);
      return engine;
    };
    try {
      return add(config.EngineName || 'engine');
    } catch (error) {
      if (config.EngineName) throw error;
      return add(parse(config.engine ?? '').name);
    }
  }

  private constructor(name: string, bus: Bus, news: News, jobs: Jobs) {
    super(name);
    this.#bus = bus;
    this.#news = news;
    this.#jobs = jobs;
  }

  readonly requests: Requests = {
    registerPack: (name: string) => {
      const pack = new DataPack(name.replaceAll(' ', '_'), (data) => this.#news.tell('pack', name, data));
      this.#bus.add(pack);
      this.#packs.set(name, pack);
    },
    stepped: (time: string, packs: [name: string, data: string][]) => {
      this.setNextTime(BigInt(time));
      for (const [name, data] of packs) this.#packs.get(name)?.setNextData(data);
    },
  };

  protected override async resetImpl(): Promise<void> {
    await this.#jobs.run('reset', '');
  }
}

class DataPack extends DataPackBase {
  readonly #written: (data: string) => void;

  constructor(name: string, written: (data: string) => void) {
    super(name, { data: '{}' });
    this.#written = written;
  }

  protected override acceptData(data: string): boolean {
    try {
      // Python's JSON has these words for numbers too.
      JSON.parse(data.replace(/"(?:[^"\\]|\\.)*"|(NaN|Infinity)/g, (whole, word) => (word ? '0' : whole)));
    } catch (error) {
      throw new SenError('invalid-argument', `data: expected JSON: ${messageOf(error)}`);
    }
    this.#written(data);
    return true;
  }
}
