import { toDegrees, toRadians } from '../../runtime/geo/earth.js';

/** A length in a direction, which is in degrees clockwise from north. */
export interface Bearing {
  readonly direction: number;
  readonly length: number;
}

/** The sum as vectors, with a direction from 0 to below 360. Those that cancel give 0 and 0. */
export function sumOfBearings(bearings: readonly Bearing[]): Bearing {
  let north = 0;
  let east = 0;
  for (const { direction, length } of bearings) {
    north += length * Math.cos(toRadians(direction));
    east += length * Math.sin(toRadians(direction));
  }
  const length = Math.hypot(north, east);
  if (length < 1e-9) return { direction: 0, length: 0 };
  // As an f32, which it is going to be, a direction just west of north rounds up to 360.
  return { direction: Math.fround(toDegrees(Math.atan2(east, north)) + 360) % 360, length };
}
