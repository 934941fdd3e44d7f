// How a reader takes each stream from sen-ts, as a client or as a component.
import type { ObjectList, SenObject } from 'sen-ts/client';
import { strictly } from '../report.js';
import { checkAircraft, tickOf, type Spatial } from './models/aircraft.js';
import { checkBlob } from './models/blob.js';
import { eventChecker } from './models/events.js';
import { checkMover, type Vector } from './models/movers.js';
import type { Meter, Settings } from './settings.js';

/** The members of all the streams' classes. */
export interface Streamed extends SenObject {
  readonly position: Vector;
  readonly tick: number;
  readonly spatial: Spatial;
  readonly data: Uint8Array;
  onTickChanged(listener: () => void): void;
  onSpatialChanged(listener: () => void): void;
  onDataChanged(listener: () => void): void;
  onMeasured(listener: (serial: number, level: number) => void): void;
}

/** The query of the reader with this index. */
export function queryOf({ selective, count }: Settings, reader: number): string {
  const [from, to] = [((6 * reader + 2) * count) / 100, ((6 * reader + 3) * count) / 100];
  return `SELECT * FROM bench.stream${selective ? ` WHERE position.x >= ${from} AND position.x < ${to}` : ''}`;
}

/** Checks every object after every commit, and then calls `onTick`. */
export function readStream(list: ObjectList<Streamed>, settings: Settings, onTick: Meter): void {
  const { model, count } = settings;
  if (settings.selective) return readSelection(list, count / 100, onTick);
  const checkAll = (tick: number): void => {
    let index = 0;
    for (const object of list) {
      if (model === 'movers') checkMover(index, tick, object.position, object.tick);
      else checkAircraft(index, tick, object.spatial);
      if (++index === count) return onTick(tick);
    }
    throw new Error(`${index} objects arrived`);
  };
  const onEvent = eventChecker(count, onTick);
  list.onAdded((object) => {
    if (model === 'events') return object.onMeasured(onEvent);
    if (object.name !== 'o0') return;
    if (model === 'movers') object.onTickChanged(() => strictly(() => checkAll(object.tick)));
    if (model === 'aircraft') object.onSpatialChanged(() => strictly(() => checkAll(tickOf(object.spatial))));
    if (model === 'blob') object.onDataChanged(() => strictly(() => onTick(checkBlob(object.data, count))));
  });
}

// Movers drift in and out of the selection, so whichever changes first in a commit stands for it.
function readSelection(list: ObjectList<Streamed>, expected: number, onTick: Meter): void {
  let last = 0;
  const checkAll = (tick: number): void => {
    if (tick === last) return;
    if (list.length !== expected) throw new Error(`${list.length} movers were selected`);
    for (const mover of list) checkMover(Number(mover.name.slice(1)), tick, mover.position, mover.tick);
    onTick((last = tick));
  };
  list.onAdded((mover) => mover.onTickChanged(() => strictly(() => checkAll(mover.tick))));
}
