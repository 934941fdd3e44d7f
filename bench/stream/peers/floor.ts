// What a stream costs at the least: a fixed layout, packed by hand, with no checks of types or of what changed.
import { checkBlob, stampBlob } from '../models/blob.js';
import { checkMover, positionOf, velocityOf } from '../models/movers.js';
import { fromWs, overWs, type Peer } from './peer.js';

const MOVER_BYTES = 44;

function packMovers(count: number, tick: number): Uint8Array {
  const frame = Buffer.allocUnsafeSlow(count * MOVER_BYTES);
  const view = new DataView(frame.buffer);
  for (let id = 0, at = 0; id < count; id++, at += MOVER_BYTES) {
    const position = positionOf(id, tick);
    const velocity = velocityOf(id, tick);
    view.setUint32(at, id, true);
    view.setFloat64(at + 4, position.x, true);
    view.setFloat64(at + 12, position.y, true);
    view.setFloat64(at + 20, position.z, true);
    view.setFloat32(at + 28, velocity.x, true);
    view.setFloat32(at + 32, velocity.y, true);
    view.setFloat32(at + 36, velocity.z, true);
    view.setUint32(at + 40, tick, true);
  }
  return frame;
}

function newMover() {
  return { position: { x: 0.5, y: 0.5, z: 0.5 }, velocity: { x: 0.5, y: 0.5, z: 0.5 }, tick: 0 };
}

function unpackMovers(frame: Buffer, movers: ReturnType<typeof newMover>[]): number {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  for (let at = 0; at < frame.length; at += MOVER_BYTES) {
    const mover = (movers[view.getUint32(at, true)] ??= newMover());
    const { position, velocity } = mover;
    position.x = view.getFloat64(at + 4, true);
    position.y = view.getFloat64(at + 12, true);
    position.z = view.getFloat64(at + 20, true);
    velocity.x = view.getFloat32(at + 28, true);
    velocity.y = view.getFloat32(at + 32, true);
    velocity.z = view.getFloat32(at + 36, true);
    mover.tick = view.getUint32(at + 40, true);
  }
  const tick = movers[0]?.tick ?? NaN;
  let index = 0;
  for (const mover of movers) checkMover(index++, tick, mover.position, mover.tick);
  return tick;
}

export default {
  publisher({ model, count }) {
    if (model === 'movers') return overWs((tick) => packMovers(count, tick));
    const blob = new Uint8Array(count);
    // A socket that lags would send a reused buffer's later bytes, so each tick has a copy.
    return overWs((tick) => stampBlob(blob, tick).slice());
  },
  reader(settings, onTick) {
    const movers = Array.from({ length: settings.model === 'movers' ? settings.count : 0 }, newMover);
    return fromWs(settings, (frame) =>
      onTick(settings.model === 'movers' ? unpackMovers(frame, movers) : checkBlob(frame, settings.count)),
    );
  },
} satisfies Peer;
