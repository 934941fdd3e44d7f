import { Component, type Api } from 'sen-ts';
import { cpuMeter, positionOf, velocityOf, type Settings } from '../../../movers/motion.js';
import { MoverBase, type Configuration } from '../gen/movers.js';

class MoverImpl extends MoverBase {
  readonly #index: number;
  readonly #clock: { readonly tick: number };

  constructor(index: number, clock: { readonly tick: number }) {
    super(`m${index}`, {});
    this.#index = index;
    this.#clock = clock;
  }

  override update(): void {
    const { tick } = this.#clock;
    if (tick === 0) return;
    this.setNextPosition(positionOf(this.#index, tick));
    this.setNextVelocity(velocityOf(this.#index, tick));
    this.setNextTick(tick);
  }
}

export default class Movers extends Component<Configuration> {
  tick = 0;
  #measure: ((tick: number) => void) | undefined;

  override init(api: Api<Configuration>): void {
    const settings = JSON.parse(api.config.run) as Settings;
    const bus = api.bus('bench.movers');
    for (let index = 0; index < settings.count; index++) bus.add(new MoverImpl(index, this));
    process.once('message', () => (this.#measure = cpuMeter(settings)));
  }

  override update(): void {
    if (!this.#measure) return;
    if (this.tick > 0) this.#measure(this.tick);
    this.tick++;
  }
}
