import { compose, fromEuler, fromRotationVector, rotate, toEuler } from './rotation.js';
import { algorithmBy, ratesOf, type Motion, type Spatial } from './spatial.js';
import { add, addScaled, cross, dot, scale, ZERO, type Vector } from './vector.js';

/** The motion of an entity `seconds` after its `spatial` was true, by the algorithm that the value names. */
export function deadReckon(spatial: Spatial, seconds: number): Motion {
  const { rotates, inBodyAxes } = algorithmBy('tag', spatial.type);
  if (!Number.isFinite(seconds))
    throw new RangeError(`seconds: expected a finite number, got ${typeof seconds} ${seconds}`);
  const { worldLocation, orientation, isFrozen } = spatial.value;
  if (isFrozen) {
    return {
      position: worldLocation,
      orientation,
      velocity: ZERO,
      acceleration: ZERO,
      angularVelocity: ZERO,
      isFrozen,
    };
  }
  const { velocity, acceleration, angularVelocity } = ratesOf(spatial);
  const turn = scale(angularVelocity, seconds);
  const before = fromEuler(orientation);
  const after = compose(before, fromRotationVector(turn));
  const fromSpeed = scale(velocity, seconds);
  const speedGain = scale(acceleration, seconds);
  const fromGain = scale(speedGain, seconds / 2);
  const finalVelocity = add(velocity, speedGain);
  const travel = inBodyAxes ? rotate(before, curvedTravel(turn, fromSpeed, fromGain)) : add(fromSpeed, fromGain);
  return {
    position: add(worldLocation, travel),
    orientation: rotates ? toEuler(after) : orientation,
    velocity: inBodyAxes ? rotate(after, finalVelocity) : finalVelocity,
    acceleration: inBodyAxes ? rotate(after, add(acceleration, cross(angularVelocity, finalVelocity))) : acceleration,
    angularVelocity,
    isFrozen,
  };
}

/** Bends the straight travels `v t` and `a t² / 2` by a steady turn: the integrals that DIS calls R1 and R2. */
function curvedTravel(turn: Vector, fromSpeed: Vector, fromGain: Vector): Vector {
  const [speedSideways, speedInwards, gainSideways, gainInwards] = bendFactors(dot(turn, turn));
  const bend = (straight: Vector, sideways: number, inwards: number): Vector => {
    const across = cross(turn, straight);
    return addScaled(addScaled(straight, across, sideways), cross(turn, across), inwards);
  };
  return add(bend(fromSpeed, speedSideways, speedInwards), bend(fromGain, gainSideways, gainInwards));
}

function bendFactors(squared: number): [number, number, number, number] {
  // For a small angle the closed forms cancel to noise, and at zero they divide by it. These are their series.
  if (squared < 0.0025) {
    return [
      1 / 2 - squared / 24 + squared ** 2 / 720,
      1 / 6 - squared / 120 + squared ** 2 / 5040,
      2 / 3 - squared / 15 + squared ** 2 / 420,
      1 / 4 - squared / 72 + squared ** 2 / 2880,
    ];
  }
  const angle = Math.sqrt(squared);
  const sine = Math.sin(angle);
  const cosine = Math.cos(angle);
  return [
    (1 - cosine) / squared,
    (angle - sine) / (squared * angle),
    (2 * (sine - angle * cosine)) / (squared * angle),
    (squared + 2 * (1 - cosine - angle * sine)) / squared ** 2,
  ];
}
