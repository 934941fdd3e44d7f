import type { GeodeticPoint } from '../../gen/netn.js';
import { pointOn, type Leg } from './ground-hit.js';

/** A layer that cannot be seen through, between two heights above mean sea level. */
export interface Overcast {
  readonly base: number;
  readonly top: number;
  covers(point: GeodeticPoint): boolean;
}

/** Where a leg enters a cloud, and through which of its faces. */
export interface CloudHit {
  readonly distance: number;
  readonly face: 'base' | 'top' | 'side';
}

/** Metres between the tests for the side of a layer, which is then found to a centimetre. */
const SEARCH_STEP = 50;
const PRECISION = 0.01;

/** The first point of a leg that is inside a layer. */
export function enterCloud(cloud: Overcast, leg: Leg): CloudHit | undefined {
  const { altitude } = leg.from;
  const climb = leg.rate.altitude;
  if (climb === 0 && (altitude < cloud.base || altitude > cloud.top)) return undefined;
  const crossings = climb === 0 ? [0, Infinity] : [(cloud.base - altitude) / climb, (cloud.top - altitude) / climb];
  const first = leg.start + Math.max(Math.min(...crossings), 0);
  const last = Math.min(leg.start + Math.max(...crossings), leg.end);
  if (first > last) return undefined;
  const covered = (distance: number): boolean => cloud.covers(pointOn(leg, distance));
  if (covered(first)) return { distance: first, face: first === leg.start ? 'side' : climb > 0 ? 'base' : 'top' };
  for (let outside = first; outside < last; outside += SEARCH_STEP) {
    let inside = Math.min(outside + SEARCH_STEP, last);
    if (!covered(inside)) continue;
    while (inside - outside > PRECISION) {
      const middle = (outside + inside) / 2;
      if (covered(middle)) inside = middle;
      else outside = middle;
    }
    return { distance: inside, face: 'side' };
  }
  return undefined;
}
