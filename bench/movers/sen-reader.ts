import { connect, type SenObject } from 'sen-ts/client';
import { check, cpuMeter, ownSettings, type Vector } from './motion.js';

interface Mover extends SenObject {
  readonly position: Vector;
  readonly tick: number;
  onTickChanged(listener: () => void): void;
}

const settings = ownSettings();
const measure = cpuMeter(settings);
const sen = await connect();
const movers = await sen.query<Mover>('SELECT movers.Mover FROM bench.movers');

movers.onAdded((first) => {
  if (first.name !== 'm0') return;
  first.onTickChanged(() => {
    try {
      const { tick } = first;
      let index = 0;
      for (const mover of movers) check(index++, tick, mover.position, mover.tick);
      if (index !== settings.count) throw new Error(`${index} movers arrived`);
      measure(tick);
    } catch (error) {
      console.error(error);
      process.exit(1);
    }
  });
  process.send?.({ ready: true });
});
