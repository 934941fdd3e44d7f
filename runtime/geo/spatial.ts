import { fromEuler, inverse, rotate, type EulerAngles } from './rotation.js';
import { add, cross, subtract, ZERO, type Vector } from './vector.js';

interface Placed {
  readonly worldLocation: Vector;
  readonly isFrozen: boolean;
  readonly orientation: EulerAngles;
}

interface Moving extends Placed {
  readonly velocityVector: { readonly xVelocity: number; readonly yVelocity: number; readonly zVelocity: number };
}

interface Accelerating extends Moving {
  readonly accelerationVector: {
    readonly xAcceleration: number;
    readonly yAcceleration: number;
    readonly zAcceleration: number;
  };
}

interface Rotating extends Moving {
  readonly angularVelocity: {
    readonly xAngularVelocity: number;
    readonly yAngularVelocity: number;
    readonly zAngularVelocity: number;
  };
}

/** The value of an RPR entity's `spatial`. The generated `rpr.SpatialVariantStruct` has this shape. */
export type Spatial =
  | { readonly type: 'SpatialStaticStruct'; readonly value: Placed }
  | { readonly type: 'SpatialFPW'; readonly value: Moving }
  | { readonly type: 'SpatialRPW'; readonly value: Rotating }
  | { readonly type: 'SpatialRVW'; readonly value: Rotating & Accelerating }
  | { readonly type: 'SpatialFVW'; readonly value: Accelerating }
  | { readonly type: 'SpatialFPB'; readonly value: Moving }
  | { readonly type: 'SpatialRPB'; readonly value: Rotating }
  | { readonly type: 'SpatialRVB'; readonly value: Rotating & Accelerating }
  | { readonly type: 'SpatialFVB'; readonly value: Accelerating };

/** The DIS algorithms 1 to 9: Fixed or Rotating; constant rate of Position or of Velocity; World or Body axes. */
export type DeadReckoningAlgorithm = 'Static' | 'FPW' | 'RPW' | 'RVW' | 'FVW' | 'FPB' | 'RPB' | 'RVB' | 'FVB';

/** The alternative of `Spatial` that an algorithm writes, so that it fits a FOM which has only some of them. */
export type SpatialOf<A extends DeadReckoningAlgorithm> = Extract<
  Spatial,
  { type: `Spatial${A}` | `Spatial${A}Struct` }
>;

/** Where an entity is and how it moves, in the same axes whatever its algorithm. */
export interface Motion {
  /** ECEF, in m. */
  readonly position: Vector;
  /** Against the ECEF axes. */
  readonly orientation: EulerAngles;
  /** ECEF, in m/s. */
  readonly velocity: Vector;
  /** ECEF, in m/s², the centripetal part included. */
  readonly acceleration: Vector;
  /** About the body's axes (forward, right, down), in rad/s. */
  readonly angularVelocity: Vector;
  /** A frozen entity stays where it is, whatever its rates. */
  readonly isFrozen: boolean;
}

/** A `Motion` whose rates are zero where they are left out. */
export type MotionInput = Pick<Motion, 'position' | 'orientation'> & Partial<Motion>;

export interface Algorithm {
  readonly name: DeadReckoningAlgorithm;
  readonly tag: Spatial['type'];
  readonly moves: boolean;
  readonly rotates: boolean;
  readonly accelerates: boolean;
  readonly inBodyAxes: boolean;
}

const ALGORITHMS = (['Static', 'FPW', 'RPW', 'RVW', 'FVW', 'FPB', 'RPB', 'RVB', 'FVB'] as const).map(
  (name): Algorithm => ({
    name,
    tag: name === 'Static' ? 'SpatialStaticStruct' : `Spatial${name}`,
    moves: name !== 'Static',
    rotates: name[0] === 'R',
    accelerates: name[1] === 'V',
    inBodyAxes: name[2] === 'B',
  }),
);

export function algorithmBy(key: 'name' | 'tag', text: string): Algorithm {
  const found = ALGORITHMS.find((algorithm) => algorithm[key] === text);
  if (found) return found;
  const known = ALGORITHMS.map((algorithm) => algorithm[key]).join(', ');
  const place = key === 'name' ? 'algorithm' : 'spatial.type';
  throw new RangeError(`${place}: expected one of ${known}, got ${JSON.stringify(text)}`);
}

/** The rates as they are sent, so in body axes for a body algorithm, and zero where the algorithm has none. */
export function ratesOf({ value }: Spatial): Pick<Motion, 'velocity' | 'acceleration' | 'angularVelocity'> {
  const { velocityVector: v, accelerationVector: a, angularVelocity: w }: Partial<Rotating & Accelerating> = value;
  return {
    velocity: v ? { x: v.xVelocity, y: v.yVelocity, z: v.zVelocity } : ZERO,
    acceleration: a ? { x: a.xAcceleration, y: a.yAcceleration, z: a.zAcceleration } : ZERO,
    angularVelocity: w ? { x: w.xAngularVelocity, y: w.yAngularVelocity, z: w.zAngularVelocity } : ZERO,
  };
}

/** The `spatial` that describes a motion with an algorithm. Rates that the algorithm does not carry are dropped. */
export function toSpatial<A extends DeadReckoningAlgorithm>(algorithm: A, motion: MotionInput): SpatialOf<A> {
  const { tag, moves, rotates, accelerates, inBodyAxes } = algorithmBy('name', algorithm);
  const { position, orientation, isFrozen = false } = motion;
  const w = rotates ? (motion.angularVelocity ?? ZERO) : ZERO;
  let { velocity: v = ZERO, acceleration: a = ZERO } = motion;
  if (inBodyAxes) {
    const toBody = inverse(fromEuler(orientation));
    v = rotate(toBody, v);
    // Turning the velocity with the body already gives the centripetal part.
    a = subtract(rotate(toBody, a), cross(w, v));
  }
  // Copied field by field: the caller may change its objects later, and a setter refuses fields that it does not know.
  const value = {
    worldLocation: add(position, ZERO),
    isFrozen,
    orientation: { psi: orientation.psi, theta: orientation.theta, phi: orientation.phi },
    ...(moves && { velocityVector: { xVelocity: v.x, yVelocity: v.y, zVelocity: v.z } }),
    ...(accelerates && { accelerationVector: { xAcceleration: a.x, yAcceleration: a.y, zAcceleration: a.z } }),
    ...(rotates && { angularVelocity: { xAngularVelocity: w.x, yAngularVelocity: w.y, zAngularVelocity: w.z } }),
  };
  return { type: tag, value } as SpatialOf<A>;
}
