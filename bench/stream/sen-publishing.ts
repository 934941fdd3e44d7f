import { Component, type Api, type LocalObject } from 'sen-ts';
import { relayReports } from '../report.js';
import { meterOf, type Meter, type Settings } from './settings.js';

/** Publishes a stream's objects, and counts the ticks from when the benchmark says "go". */
export abstract class StreamPublisher extends Component<{ readonly run: string }> {
  tick = 0;
  #meter: Meter | undefined;

  override init(api: Api<{ readonly run: string }>): void {
    const settings = JSON.parse(api.config.run) as Settings;
    const bus = api.bus('bench.stream');
    for (const object of this.objects(settings)) bus.add(object);
    relayReports();
    process.once('message', () => (this.#meter = meterOf('publisher', settings)));
  }

  override update(): void {
    if (!this.#meter) return;
    if (this.tick > 0) this.#meter(this.tick);
    this.tick++;
  }

  protected abstract objects(settings: Settings): Iterable<LocalObject>;
}
