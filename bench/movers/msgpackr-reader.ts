import { Unpackr } from 'msgpackr';
import { WebSocket } from 'ws';
import { check, cpuMeter, ownSettings, type Vector } from './motion.js';

interface Update {
  readonly id: number;
  readonly position: Vector;
  readonly tick: number;
}

const settings = ownSettings();
const measure = cpuMeter(settings);
const unpackr = new Unpackr({ useRecords: true });
const movers: Update[] = [];

new WebSocket(`ws://127.0.0.1:${settings.port}`)
  .on('open', () => process.send?.({ ready: true }))
  .on('message', (frame: Buffer) => {
    for (const update of unpackr.unpack(frame) as Update[]) movers[update.id] = update;
    const tick = movers[0]?.tick ?? NaN;
    let index = 0;
    for (const mover of movers) check(index++, tick, mover.position, mover.tick);
    if (index !== settings.count) throw new Error(`${index} movers arrived`);
    measure(tick);
  });
