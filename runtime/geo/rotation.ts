import { add, addScaled, cross, magnitude, scale, unit, type Vector } from './vector.js';

/** A rotation, as a quaternion of length 1. As an attitude, it takes a vector from body axes to the outer frame. */
export interface Rotation {
  readonly w: number;
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** The Euler angles of DIS, in radians: `psi` about z, then `theta` about the new y, then `phi` about the newest x. */
export interface EulerAngles {
  readonly psi: number;
  readonly theta: number;
  readonly phi: number;
}

/** The rotation that changes nothing. */
export const NO_ROTATION: Rotation = Object.freeze({ w: 1, x: 0, y: 0, z: 0 });

/** The right-handed rotation by `angle` radians about an axis of any length. */
export function rotationAbout(axis: Vector, angle: number): Rotation {
  return { w: Math.cos(angle / 2), ...scale(unit(axis), Math.sin(angle / 2)) };
}

/** The rotation about `turn` by its length, which may be zero. */
export function fromRotationVector(turn: Vector): Rotation {
  const angle = magnitude(turn);
  const factor = angle === 0 ? 0 : Math.sin(angle / 2) / angle;
  return { w: Math.cos(angle / 2), x: turn.x * factor, y: turn.y * factor, z: turn.z * factor };
}

/** The axis times the angle, the short way round. */
function toRotationVector(rotation: Rotation): Vector {
  const sine = magnitude(rotation);
  const angle = 2 * Math.atan2(sine, Math.abs(rotation.w));
  return scale(rotation, sine === 0 ? 0 : (rotation.w < 0 ? -angle : angle) / sine);
}

/** The vector after the rotation. */
export function rotate(rotation: Rotation, v: Vector): Vector {
  const twice = scale(cross(rotation, v), 2);
  return add(addScaled(v, twice, rotation.w), cross(rotation, twice));
}

/** The rotation that undoes this one. */
export function inverse({ w, x, y, z }: Rotation): Rotation {
  return { w, x: -x, y: -y, z: -z };
}

/** The rotation that applies `inner` and then `outer`, like the product of their matrices. */
export function compose(outer: Rotation, inner: Rotation): Rotation {
  return {
    w: outer.w * inner.w - outer.x * inner.x - outer.y * inner.y - outer.z * inner.z,
    x: outer.w * inner.x + outer.x * inner.w + outer.y * inner.z - outer.z * inner.y,
    y: outer.w * inner.y - outer.x * inner.z + outer.y * inner.w + outer.z * inner.x,
    z: outer.w * inner.z + outer.x * inner.y - outer.y * inner.x + outer.z * inner.w,
  };
}

/** The shortest turn from one attitude to another, as a rotation vector in body axes. */
export function turnBetween(from: Rotation, to: Rotation): Vector {
  return toRotationVector(compose(inverse(from), to));
}

/** The angle of the shortest turn from one rotation to another, from 0 to π. */
export function turnAngle(from: Rotation, to: Rotation): number {
  return magnitude(turnBetween(from, to));
}

/** The rotation that lies `fraction` of the shortest turn from `from` to `to`. */
export function slerp(from: Rotation, to: Rotation, fraction: number): Rotation {
  return compose(from, fromRotationVector(scale(turnBetween(from, to), fraction)));
}

/** The rotation that the Euler angles describe. */
export function fromEuler({ psi, theta, phi }: EulerAngles): Rotation {
  const cosPsi = Math.cos(psi / 2);
  const sinPsi = Math.sin(psi / 2);
  const cosTheta = Math.cos(theta / 2);
  const sinTheta = Math.sin(theta / 2);
  const cosPhi = Math.cos(phi / 2);
  const sinPhi = Math.sin(phi / 2);
  return {
    w: cosPsi * cosTheta * cosPhi + sinPsi * sinTheta * sinPhi,
    x: cosPsi * cosTheta * sinPhi - sinPsi * sinTheta * cosPhi,
    y: cosPsi * sinTheta * cosPhi + sinPsi * cosTheta * sinPhi,
    z: sinPsi * cosTheta * cosPhi - cosPsi * sinTheta * sinPhi,
  };
}

const GIMBAL_LOCK = 1e-12;

/** The Euler angles, with `theta` within ±π/2 and the others within ±π. Straight up or down, `phi` is 0. */
export function toEuler({ w, x, y, z }: Rotation): EulerAngles {
  // The usual arcsine loses half its digits near theta = ±π/2, which is due north on the equator. Half angles lose none.
  const offNadir = Math.hypot(w + y, z - x);
  const offZenith = Math.hypot(w - y, z + x);
  const theta = 2 * Math.atan2(offNadir, offZenith) - Math.PI / 2;
  const halfSum = Math.atan2(z + x, w - y);
  const halfDifference = Math.atan2(z - x, w + y);
  if (offZenith < GIMBAL_LOCK) return { psi: wrap(2 * halfDifference), theta, phi: 0 };
  if (offNadir < GIMBAL_LOCK) return { psi: wrap(2 * halfSum), theta, phi: 0 };
  return { psi: wrap(halfSum + halfDifference), theta, phi: wrap(halfSum - halfDifference) };
}

function wrap(angle: number): number {
  return Math.abs(angle) > Math.PI ? angle - Math.sign(angle) * 2 * Math.PI : angle;
}
