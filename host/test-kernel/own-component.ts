import type { Component } from '../../runtime/kernel/component.js';
import type { ComponentPlan, KernelPlan, ObjectConstructor } from '../../runtime/kernel/plan.js';
import { LocalObject } from '../../runtime/object/local-object.js';
import { SenError } from '../../runtime/types/errors.js';
import { DEFAULT_FREQ_HZ } from '../config/check-component.js';

/** What a test puts in a component of its own, called `test`. */
export interface OwnParts {
  /** Objects that the test has constructed, by the bus that they go on. */
  readonly objects?: Readonly<Record<string, readonly LocalObject[]>>;
  /** A component plugin's class. */
  readonly plugin?: new () => Component<never>;
  /** What the objects and the plugin get as `api.config`, as it is. */
  readonly settings?: object;
  /** Their cycles per second. The default is 30. */
  readonly freqHz?: number;
}

/** The plan of the test's own component, if it has one. It starts after the `others`. */
export function ownComponent(parts: OwnParts, others: KernelPlan['components']): ComponentPlan[] {
  const { objects, plugin, settings = {}, freqHz = DEFAULT_FREQ_HZ } = parts;
  if (!objects && !plugin) return [];
  if (!(freqHz > 0 && Number.isFinite(freqHz))) {
    throw new SenError('invalid-value', `freqHz: expected a finite number above 0, got ${freqHz}`);
  }
  const plans = Object.entries(objects ?? {}).flatMap(([bus, list]) =>
    list.map((object) => ({ name: object.name, create: constructorGiving(object), values: {}, bus })),
  );
  const group = Math.max(1, ...others.map((other) => other.group));
  const classes = new Map(others.flatMap((other) => ('classes' in other ? [...other.classes] : [])));
  const common = { name: 'test', group, freqHz, wakeOnInput: false, realTime: false };
  return [{ ...common, config: settings, plugin, objects: plans, classes }];
}

// A plan names a constructor, and `new` gives whatever object a function returns.
function constructorGiving(object: LocalObject): ObjectConstructor {
  if (!(object instanceof LocalObject)) {
    throw new SenError('invalid-value', 'objects: expected instances of classes that extend a generated base class');
  }
  return function () {
    return object;
  } as unknown as ObjectConstructor;
}
