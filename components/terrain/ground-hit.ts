import type { GeodeticPoint } from '../../gen/netn.js';
import { columnOf, ON_POST, rowOf } from './grid.js';
import { cellOf, type Patch } from './surface.js';

/** A piece of a sight line, so short that latitude, longitude and altitude all change evenly along it. */
export interface Leg {
  /** Its values at the start. */
  readonly from: GeodeticPoint;
  /** Their change in one metre. */
  readonly rate: GeodeticPoint;
  /** Metres from the start of the line. */
  readonly start: number;
  readonly end: number;
}

/** A line must be this many metres under the ground to hit it, so that a point on the ground can see and be seen. */
const GRAZE = 0.001;
/** Metres ahead of an edge at which the next cell or patch is looked up. */
export const NUDGE = 0.001;
/** A line leaves a cell only when it is clearly beyond the edge. One that runs along the edge would never get on otherwise. */
const OVERSHOOT = 2 * ON_POST;
/** Metres between the checks that a line along the rim of a void has not entered it. */
const RIM_STEP = 1;

/** The point of a leg that is `distance` from the start of the line. */
export function pointOn({ from, rate, start }: Leg, distance: number): GeodeticPoint {
  const along = distance - start;
  return {
    latitude: from.latitude + rate.latitude * along,
    longitude: from.longitude + rate.longitude * along,
    altitude: from.altitude + rate.altitude * along,
  };
}

function toEdge(position: number, rate: number, low: number, high: number): number {
  if (rate === 0) return Infinity;
  return ((rate > 0 ? high + OVERSHOOT : low - OVERSHOOT) - position) / rate;
}

/** The first s from 0 to `length` at which a·s² + b·s + c is below zero, or NaN. */
function firstDip(a: number, b: number, c: number, length: number): number {
  if (c < 0) return 0;
  // This form gives the falling root without cancellation, also where a is zero.
  const root = Math.sqrt(b * b - 4 * a * c);
  const s = b > 0 ? (-b - root) / (2 * a) : (2 * c) / (root - b);
  return s >= 0 && s <= length ? s : NaN;
}

/**
 * Follows a leg over a patch from `distance` on, cell by cell, until it hits the ground or leaves. Along a straight track
 * a bilinear cell is a parabola, so no ridge is too thin to be found. Of a patch that is not whole it takes one cell.
 */
export function crossPatch(patch: Patch, leg: Leg, distance: number): { hit: boolean; distance: number } {
  const { heights, rows, columns } = patch;
  const { latitude, longitude, altitude } = pointOn(leg, distance);
  const [x0, y0] = [columnOf(patch, longitude), rowOf(patch, latitude)];
  const dx = leg.rate.longitude / patch.longitudeStep;
  const dy = -leg.rate.latitude / patch.latitudeStep;
  const dz = leg.rate.altitude;
  const toBorder = Math.min(toEdge(x0, dx, 0, columns - 1), toEdge(y0, dy, 0, rows - 1));
  const length = Math.min(Math.max(toBorder, NUDGE), leg.end - distance);
  if (patch.whole && Math.min(altitude, altitude + dz * length) > patch.highest) {
    return { hit: false, distance: distance + length };
  }
  let done = 0;
  do {
    const column = cellOf(x0 + dx * (done + NUDGE), columns);
    const row = cellOf(y0 + dy * (done + NUDGE), rows);
    const x = x0 + dx * done - column;
    const y = y0 + dy * done - row;
    const at = row * columns + column;
    const northWest = heights[at] as number;
    const northEast = heights[at + 1] as number;
    const southWest = heights[at + columns] as number;
    const southEast = heights[at + columns + 1] as number;
    const isRim = Number.isNaN(northWest + northEast + southWest + southEast);
    const toNextCell = Math.max(Math.min(toEdge(x, dx, 0, 1), toEdge(y, dy, 0, 1)), NUDGE);
    const across = Math.min(toNextCell, length - done, isRim ? RIM_STEP : Infinity);
    // On the rim a void has no share in the height, so any number can stand for it.
    const corner = northWest || 0;
    const east = (northEast || 0) - corner;
    const south = (southWest || 0) - corner;
    const twist = (southEast || 0) - corner - east - south;
    const clearance = altitude + dz * done + GRAZE - (corner + east * x + south * y + twist * x * y);
    const dip = firstDip(-twist * dx * dy, dz - (east + twist * y) * dx - (south + twist * x) * dy, clearance, across);
    if (dip >= 0) return { hit: true, distance: distance + done + dip };
    done += across;
  } while (patch.whole && length - done > NUDGE);
  return { hit: false, distance: distance + done };
}
