import { checkMover, positionOf, type Vector } from './movers.js';

/** RPR's `spatial` for the algorithm RVW, as far as a reader looks at it. */
export interface Spatial {
  readonly type: 'SpatialRVW';
  readonly value: { readonly worldLocation: Vector; readonly orientation: { readonly psi: number } };
}

export function spatialOf(index: number, tick: number) {
  const value = {
    worldLocation: positionOf(index, tick),
    isFrozen: false,
    orientation: { psi: tick / 1024, theta: 0.05, phi: index * 1e-5 },
    velocityVector: { xVelocity: tick * 0.1, yVelocity: index * 0.3, zVelocity: -0.7 },
    accelerationVector: { xAcceleration: 0.1, yAcceleration: tick * 0.01, zAcceleration: 0.3 },
    angularVelocity: { xAngularVelocity: 0.01, yAngularVelocity: 0.02, zAngularVelocity: tick * 1e-4 },
  };
  return { type: 'SpatialRVW', value } as const;
}

export function tickOf({ value }: Spatial): number {
  return value.orientation.psi * 1024;
}

/** Throws unless this is where that aircraft is at that tick. */
export function checkAircraft(index: number, tick: number, spatial: Spatial): void {
  checkMover(index, tick, spatial.value.worldLocation, tickOf(spatial));
}
