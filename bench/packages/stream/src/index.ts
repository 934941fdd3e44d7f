import type { LocalObject } from 'sen-ts';
import { stampBlob } from '../../../stream/models/blob.js';
import { EVENTS_EACH, levelOf } from '../../../stream/models/events.js';
import { positionOf, velocityOf } from '../../../stream/models/movers.js';
import { StreamPublisher } from '../../../stream/sen-publishing.js';
import type { Settings } from '../../../stream/settings.js';
import { CameraBase, MoverBase, SensorBase } from '../gen/stream.js';

class IdleMover extends MoverBase {}

class Mover extends MoverBase {
  constructor(
    readonly index: number,
    readonly clock: StreamPublisher,
  ) {
    super(`o${index}`, { position: positionOf(index, 0) });
  }

  override update(): void {
    const { tick } = this.clock;
    if (tick === 0) return;
    this.setNextPosition(positionOf(this.index, tick));
    this.setNextVelocity(velocityOf(this.index, tick));
    this.setNextTick(tick);
  }
}

class Sensor extends SensorBase {
  constructor(
    readonly index: number,
    readonly count: number,
    readonly clock: StreamPublisher,
  ) {
    super(`o${index}`, {});
  }

  override update(): void {
    if (this.clock.tick === 0) return;
    const first = (this.clock.tick - 1) * this.count + this.index * EVENTS_EACH;
    for (let serial = first; serial < first + EVENTS_EACH; serial++) this.emitMeasured(serial, levelOf(serial));
  }
}

class Camera extends CameraBase {
  constructor(
    readonly image: Uint8Array,
    readonly clock: StreamPublisher,
  ) {
    super('o0', {});
  }

  override update(): void {
    if (this.clock.tick > 0) this.setNextData(stampBlob(this.image, this.clock.tick));
  }
}

export default class extends StreamPublisher {
  protected override *objects({ model, count, idle = 0 }: Settings): Iterable<LocalObject> {
    if (model === 'events')
      for (let index = 0; index < count / EVENTS_EACH; index++) yield new Sensor(index, count, this);
    else if (model === 'blob') yield new Camera(new Uint8Array(count), this);
    else for (let index = 0; index < count; index++) yield new Mover(index, this);
    for (let index = 0; index < idle; index++) yield new IdleMover(`idle${index}`, {});
  }
}
