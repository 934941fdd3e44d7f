// The streams as lists of plain objects, for the peers that serialise those.
import { checkAircraft, spatialOf, tickOf, type Spatial } from '../models/aircraft.js';
import { eventChecker, EVENTS_EACH, levelOf } from '../models/events.js';
import { checkMover, positionOf, velocityOf, type Vector } from '../models/movers.js';
import type { Meter, Settings } from '../settings.js';

interface Update {
  readonly id: number;
  readonly position: Vector;
  readonly tick: number;
  readonly spatial: Spatial;
  readonly serial: number;
  readonly level: number;
}

/** What a tick sends. */
export function updatesOf({ model, count }: Settings, tick: number): object[] {
  const updates = [];
  for (let id = 0; id < count; id++) {
    const serial = (tick - 1) * count + id;
    if (model === 'movers') updates.push({ id, position: positionOf(id, tick), velocity: velocityOf(id, tick), tick });
    else if (model === 'aircraft') updates.push({ id, spatial: spatialOf(id, tick) });
    else updates.push({ id: Math.floor(id / EVENTS_EACH), serial, level: levelOf(serial) });
  }
  return updates;
}

/** Gives what takes a tick's updates: it keeps each object's last state, and checks them all. */
export function receiverOf({ model, count }: Settings, onTick: Meter): (updates: unknown) => void {
  const objects: Update[] = [];
  const onEvent = eventChecker(count, onTick);
  return (received) => {
    const updates = received as Update[];
    if (model === 'events') return updates.forEach(({ serial, level }) => onEvent(serial, level));
    for (const update of updates) objects[update.id] = update;
    const first = objects[0] as Update;
    const tick = model === 'movers' ? first.tick : tickOf(first.spatial);
    for (let index = 0; index < count; index++) {
      const object = objects[index] as Update;
      if (model === 'movers') checkMover(index, tick, object.position, object.tick);
      else checkAircraft(index, tick, object.spatial);
    }
    onTick(tick);
  };
}
