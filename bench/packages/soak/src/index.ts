import { randomUUID } from 'node:crypto';
import type { Api, ObjectList } from 'sen-ts';
import { takeSample } from '../../../soak/sample.js';
import { Mayfly, MayflyBase, ProbeBase } from '../gen/soak.js';

const BUS = 'soak.pond';
const LIFE_IN_CYCLES = 20;

class MayflyImpl extends MayflyBase {
  override update(api: Api): void {
    this.setNextAge(this.age + 1);
    this.setNextNote(randomUUID());
    this.emitAged(this.age);
    if (this.age === LIFE_IN_CYCLES) api.bus(BUS).remove(this);
  }

  protected override echoImpl(text: string): string {
    return text;
  }

  protected override neverImpl(): Promise<void> {
    return new Promise(() => {});
  }
}

/** In every cycle it adds two objects, replaces a query by one that was never seen before, and makes calls. */
export class Pond extends ProbeBase {
  readonly #lists: ObjectList<Mayfly>[] = [];
  #cycle = 0;

  override update(api: Api): void {
    for (let count = 0; count < 2; count++) api.bus(BUS).add(new MayflyImpl(`m${randomUUID().slice(0, 13)}`, {}));
    const list = api.select(Mayfly, BUS, `age > ${++this.#cycle % LIFE_IN_CYCLES} AND note != "${this.#cycle}"`);
    list.onAdded((mayfly) => void mayfly.onAged(() => {}));
    if (this.#lists.push(list) <= 3) return;
    const oldest = this.#lists.shift();
    const mayfly = oldest?.at(this.#cycle % (oldest.length || 1));
    mayfly?.echo('hello').catch(() => {});
    mayfly?.never().catch(() => {});
    oldest?.close();
  }

  protected override sampleImpl(): string {
    return JSON.stringify(takeSample());
  }
}
