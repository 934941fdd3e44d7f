import {
  attitudeToOrientation,
  geodeticToEcef,
  nedRotation,
  rotate,
  toRadians,
  toSpatial,
} from '../../runtime/geo/index.js';

/** The files of a package `planes`, whose class `planes.Plane` has the shape of an RPR and NETN entity. */
export const PLANES = {
  'planes/stl/planes.stl': `import "stl/netn/netn_base.stl"
package planes;
struct Location { x : f64, y : f64, z : f64 }
struct Orientation { psi : f64, theta : f64, phi : f64 }
struct Velocity { xVelocity : f64, yVelocity : f64, zVelocity : f64 }
struct Moving { worldLocation : Location, isFrozen : bool, orientation : Orientation, velocityVector : Velocity }
variant Spatial { SpatialFPW : Moving, SpatialFPB : Moving }
class Plane
{
  var entityIdentifier : rpr.EntityIdentifierStruct [static];
  var uniqueId : netn.UUID;
  var spatial : Spatial [writable];
  var fuel : f32 [writable];
}`,
};

/** The reference to the plane of that number. */
export function planeRef(entityNumber: number) {
  const value = { federateIdentifier: { siteID: 1, applicationID: 2 }, entityNumber };
  return { type: 'EntityIdentifierStruct', value } as const;
}

/** A `spatial` at a height above the ellipsoid, with angles in degrees and speeds in m/s. */
export function flying({ latitude = 0, longitude = 0, height = 0, heading = 0, pitch = 0, east = 0, up = 0 }) {
  const place = { latitude, longitude, height };
  return toSpatial('FPW', {
    position: geodeticToEcef(place),
    orientation: attitudeToOrientation(place, { heading: toRadians(heading), pitch: toRadians(pitch), roll: 0 }),
    velocity: rotate(nedRotation(place), { x: 0, y: east, z: -up }),
  });
}

/** A configuration's entry for a plane on `my.world`. */
export function plane(number: number, values: object = {}) {
  const entityIdentifier = planeRef(number).value;
  return { name: `plane${number}`, class: 'planes.Plane', bus: 'my.world', entityIdentifier, ...values };
}
