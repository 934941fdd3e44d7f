import { Decoder, Encoder, schema, t } from '@colyseus/schema';
import { checkMover, positionOf, velocityOf, type Vector } from '../models/movers.js';
import { fromWs, overWs, type Peer } from './peer.js';

const Position = schema({ x: t.float64(), y: t.float64(), z: t.float64() }, 'Position');
const Velocity = schema({ x: t.float32(), y: t.float32(), z: t.float32() }, 'Velocity');
const Mover = schema({ position: Position, velocity: Velocity, tick: t.uint32() }, 'Mover');
const State = schema({ movers: t.array(Mover) }, 'State');

function assign(target: { x: number; y: number; z: number }, { x, y, z }: Vector): void {
  target.x = x;
  target.y = y;
  target.z = z;
}

export default {
  publisher({ count }) {
    Encoder.BUFFER_SIZE = 256 * count;
    const movers = Array.from(
      { length: count },
      () => new Mover({ position: new Position(), velocity: new Velocity(), tick: 0 }),
    );
    const state = new State();
    for (const mover of movers) state.movers.push(mover);
    const encoder = new Encoder(state);
    const whole = Buffer.from(encoder.encodeAll());
    encoder.discardChanges();
    const encode = (tick: number): Uint8Array => {
      movers.forEach((mover, index) => {
        assign(mover.position, positionOf(index, tick));
        assign(mover.velocity, velocityOf(index, tick));
        mover.tick = tick;
      });
      const changes = Buffer.from(encoder.encode()); // The encoder reuses its buffer.
      encoder.discardChanges();
      return changes;
    };
    return overWs(encode, () => whole);
  },
  reader(settings, onTick) {
    const state = new State();
    const decoder = new Decoder(state);
    return fromWs(settings, (frame) => {
      decoder.decode(frame);
      const tick = state.movers[0]?.tick;
      if (!tick) return;
      if (state.movers.length !== settings.count) throw new Error(`${state.movers.length} movers arrived`);
      state.movers.forEach((mover, index) => checkMover(index, tick, mover.position, mover.tick));
      onTick(tick);
    });
  },
} satisfies Peer;
