import { requiredProperties, type ObjectState } from '../object/object-state.js';
import type { StoredSlot } from '../object/runtime-class.js';
import { fieldDefault } from '../types/default-value.js';
import type { Snapshot, Values } from './entries.js';

/** The values that an object can be made from. Damage may have taken a static one, which then has its default. */
export function startValues({ object, values }: Snapshot): Values {
  const defaults = requiredProperties(object.type).map((property) => [property.name, fieldDefault(property)]);
  return { ...(Object.fromEntries(defaults) as Values), ...values };
}

/** Stages the values of an entry. */
export function stageValues(state: ObjectState, values: Values): void {
  for (const name in values) state.stage(state.slotNamed(name) as StoredSlot, values[name]);
}
