import { Component, type Api } from 'sen-ts';
import { report } from '../../../report.js';
import { DeskBase, MoverBase } from '../gen/swarm.js';

class Mover extends MoverBase {
  #tick = 0;

  override update(): void {
    const tick = ++this.#tick;
    this.setNextPosition({ x: this.index + tick, y: tick, z: -0.7 * tick });
  }
}

class Desk extends DeskBase {
  protected override addImpl(a: number, b: number): number {
    return a + b;
  }

  protected override reportImpl(json: string): void {
    report(JSON.parse(json) as object);
  }
}

/** Publishes `count` objects that move in every cycle, and passes a Python script's figures on. */
export default class extends Component<{ readonly count: number }> {
  override init(api: Api<{ readonly count: number }>): void {
    const bus = api.bus('bench.swarm');
    for (let index = 0; index < api.config.count; index++) bus.add(new Mover(`o${index}`, { index }));
    bus.add(new Desk('desk'));
  }
}
