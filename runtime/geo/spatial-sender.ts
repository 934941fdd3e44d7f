import { deadReckon } from './dead-reckoning.js';
import { toRadians } from './earth.js';
import { fromEuler, turnAngle } from './rotation.js';
import {
  algorithmBy,
  toSpatial,
  type DeadReckoningAlgorithm,
  type MotionInput,
  type Spatial,
  type SpatialOf,
} from './spatial.js';
import { checkSettings, checkTime, secondsBetween } from './time-and-limits.js';
import { distance } from './vector.js';

/** When a `SpatialSender` sends. `Infinity` turns a rule off. */
export interface SpatialSenderOptions {
  /** How far the readers' position may be off, in metres. By default 1. */
  readonly positionThreshold?: number;
  /** How far the readers' orientation may be off, in radians. By default 3°. */
  readonly orientationThreshold?: number;
  /** The longest time between two values, in seconds. By default 5. */
  readonly heartbeatSeconds?: number;
}

/** The publisher's side of dead reckoning: it reckons as the readers do, and gives a new `spatial` when they need one. */
export class SpatialSender<A extends DeadReckoningAlgorithm = DeadReckoningAlgorithm> {
  readonly #algorithm: A;
  readonly #limits: Required<SpatialSenderOptions>;
  #sent: { readonly spatial: Spatial; readonly time: bigint } | null = null;

  constructor(algorithm: A, options: SpatialSenderOptions = {}) {
    const { positionThreshold = 1, orientationThreshold = toRadians(3), heartbeatSeconds = 5 } = options;
    algorithmBy('name', algorithm);
    this.#algorithm = algorithm;
    this.#limits = { positionThreshold, orientationThreshold, heartbeatSeconds };
    checkSettings(this.#limits);
  }

  /** Takes the true motion at `time`. Returns the value to publish, or `null` while the last one is good enough. */
  update(motion: MotionInput, time: bigint): SpatialOf<A> | null {
    checkTime(time);
    if (this.#readersAreRight(motion, time)) return null;
    const spatial = toSpatial(this.#algorithm, motion);
    this.#sent = { spatial, time };
    return spatial;
  }

  #readersAreRight({ position, orientation, isFrozen = false }: MotionInput, time: bigint): boolean {
    if (!this.#sent) return false;
    const age = secondsBetween(this.#sent.time, time);
    if (age < 0 || age >= this.#limits.heartbeatSeconds) return false;
    const reckoned = deadReckon(this.#sent.spatial, age);
    return (
      reckoned.isFrozen === isFrozen &&
      distance(reckoned.position, position) <= this.#limits.positionThreshold &&
      turnAngle(fromEuler(reckoned.orientation), fromEuler(orientation)) <= this.#limits.orientationThreshold
    );
  }
}
