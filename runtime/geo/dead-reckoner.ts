import { deadReckon } from './dead-reckoning.js';
import { compose, fromEuler, fromRotationVector, inverse, rotate, toEuler, turnBetween } from './rotation.js';
import type { Motion, Spatial } from './spatial.js';
import { checkSettings, checkTime, secondsBetween } from './time-and-limits.js';
import { addScaled, magnitude, scale, subtract, type Vector } from './vector.js';

/** How a `DeadReckoner` takes corrections. */
export interface DeadReckonerOptions {
  /** The time over which a correction is spread. By default 0: it shows at once. */
  readonly smoothingSeconds?: number;
  /** A correction of more metres than this is a move to another place, and shows at once. By default 100. */
  readonly jumpDistance?: number;
}

/** How the motion that was shown differed from the corrected one, at `time`. */
interface Gap {
  readonly time: bigint;
  readonly position: Vector;
  readonly velocity: Vector;
  readonly turn: Vector;
}

/** The reader's side of dead reckoning: it follows one entity from one `spatial` to the next. */
export class DeadReckoner {
  readonly #options: Required<DeadReckonerOptions>;
  #spatial: Spatial;
  #time: bigint;
  #gap: Gap | null = null;

  /** Starts from a `spatial` that was true at `time`. */
  constructor(spatial: Spatial, time: bigint, { smoothingSeconds = 0, jumpDistance = 100 }: DeadReckonerOptions = {}) {
    checkTime(time);
    this.#options = { smoothingSeconds, jumpDistance };
    checkSettings(this.#options);
    if (smoothingSeconds === Infinity) throw new RangeError('smoothingSeconds: expected a finite number, got Infinity');
    this.#spatial = spatial;
    this.#time = time;
  }

  /** Takes a `spatial` that was true at `time` and has arrived `now`, which is when smoothing starts. */
  correct(spatial: Spatial, time: bigint, now: bigint = time): void {
    checkTime(time);
    const shown = this.at(now);
    const corrected = deadReckon(spatial, secondsBetween(time, now));
    const gap = {
      time: now,
      position: subtract(shown.position, corrected.position),
      velocity: subtract(shown.velocity, corrected.velocity),
      turn: turnBetween(fromEuler(corrected.orientation), fromEuler(shown.orientation)),
    };
    const { smoothingSeconds, jumpDistance } = this.#options;
    // Time goes back when a replay seeks.
    const continues = time >= this.#time && !corrected.isFrozen && magnitude(gap.position) <= jumpDistance;
    this.#gap = smoothingSeconds > 0 && continues ? gap : null;
    this.#spatial = spatial;
    this.#time = time;
  }

  /** The entity's motion at a time. */
  at(time: bigint): Motion {
    checkTime(time);
    const motion = deadReckon(this.#spatial, secondsBetween(this.#time, time));
    if (!this.#gap) return motion;
    const { smoothingSeconds } = this.#options;
    const progress = secondsBetween(this.#gap.time, time) / smoothingSeconds;
    return progress < 1 ? withFadingGap(motion, this.#gap, Math.max(progress, 0), smoothingSeconds) : motion;
  }
}

/** Closes the gap along a cubic Hermite curve, so that neither position nor velocity jumps at either end. */
function withFadingGap(motion: Motion, gap: Gap, u: number, seconds: number): Motion {
  const plusGap = (base: Vector, ofPosition: number, ofVelocity: number): Vector =>
    addScaled(addScaled(base, gap.position, ofPosition), gap.velocity, ofVelocity);
  const left = (1 + 2 * u) * (1 - u) ** 2;
  const leftRate = (6 * u * (u - 1)) / seconds;
  const turn = fromRotationVector(scale(gap.turn, left));
  return {
    position: plusGap(motion.position, left, seconds * u * (1 - u) ** 2),
    orientation: toEuler(compose(fromEuler(motion.orientation), turn)),
    velocity: plusGap(motion.velocity, leftRate, (1 - u) * (1 - 3 * u)),
    acceleration: plusGap(motion.acceleration, (12 * u - 6) / seconds ** 2, (6 * u - 4) / seconds),
    angularVelocity: addScaled(rotate(inverse(turn), motion.angularVelocity), gap.turn, leftRate),
    isFrozen: motion.isFrozen,
  };
}
