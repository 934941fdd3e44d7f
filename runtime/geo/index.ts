export { deadReckon } from './dead-reckoning.js';
export {
  attitudeToOrientation,
  ecefToGeodetic,
  ecefToNed,
  geodeticToEcef,
  nedRotation,
  nedToEcef,
  orientationToAttitude,
  toDegrees,
  toRadians,
  WGS84,
  type Attitude,
  type Geodetic,
  type LatLon,
} from './earth.js';
export {
  compose,
  fromEuler,
  inverse,
  NO_ROTATION,
  rotate,
  rotationAbout,
  slerp,
  toEuler,
  turnAngle,
  type EulerAngles,
  type Rotation,
} from './rotation.js';
export { toSpatial, type DeadReckoningAlgorithm, type Motion, type MotionInput, type Spatial } from './spatial.js';
export {
  add,
  angleBetween,
  clamp,
  clampMagnitude,
  cross,
  distance,
  dot,
  lerp,
  magnitude,
  scale,
  subtract,
  unit,
  type Vector,
} from './vector.js';
export { axisAlignedBox, orientedBox, type AxisAlignedBox, type OrientedBox } from './boxes.js';
export { DeadReckoner, type DeadReckonerOptions } from './dead-reckoner.js';
export { centroid } from './point-set.js';
export { SpatialSender, type SpatialSenderOptions } from './spatial-sender.js';
export { fastSphere, minimalSphere, type Sphere } from './spheres.js';
