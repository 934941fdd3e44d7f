import { deadReckon } from '../../../../runtime/geo/dead-reckoning.js';
import { ecefToGeodetic, orientationToAttitude, toDegrees, type LatLon } from '../../../../runtime/geo/earth.js';
import { algorithmBy, type Spatial } from '../../../../runtime/geo/spatial.js';
import { coreOf, type ClassType, type Field } from '../../../../runtime/types/descriptors.js';
import { memoize } from '../../../../runtime/types/memoize.js';
import { findUnit } from '../../../../runtime/types/units.js';
import type { Item } from './catalog.js';
import type { Clocks } from './clocks.js';
import { isNumeric, numberOf, readPath, type Path } from './paths.js';

/** Where an object is, and where it points, in degrees clockwise from north. */
export interface Place extends LatLon {
  readonly heading: number | undefined;
}

/** Gives nothing for an object that has no valid position now. */
export type Locator = (item: Item, clocks: Clocks) => Place | undefined;

type Angle = (item: Item) => number | undefined;

const DEEPEST_STRUCT = 2;
/** An RPR entity sends at least every few seconds. One that has not is left where it would have been by then. */
const LONGEST_RECKONING_S = 30;
/** An entity that nobody has placed yet is at the centre of the earth. */
const LOWEST_HEIGHT_M = -1e6;

/** How to find the objects of a class on the map, if they have an RPR `spatial`, or a latitude and a longitude. */
export const locatorOf = memoize((type: ClassType): Locator | undefined => rprLocator(type) ?? geodeticLocator(type));

function rprLocator({ properties }: ClassType): Locator | undefined {
  const property = properties.find(({ type }) => {
    const core = coreOf(type);
    return core.kind === 'variant' && core.alternatives.some(isSpatial);
  });
  if (!property) return undefined;
  return (item, clocks) => {
    const part = readPath(item, [property.name]);
    const spatial = part?.value as Spatial;
    if (
      part?.type.kind !== 'variant' ||
      !part.type.alternatives.some((one) => one.name === spatial.type && isSpatial(one))
    )
      return undefined;
    const age = Math.min(clocks.now(item) - clocks.lastCommit(item), LONGEST_RECKONING_S);
    const { position, orientation } = deadReckon(spatial, age);
    const { latitude, longitude, height } = ecefToGeodetic(position);
    if (!(height > LOWEST_HEIGHT_M && Math.abs(latitude) <= 90)) return undefined;
    return {
      latitude,
      longitude,
      heading: toDegrees(orientationToAttitude({ latitude, longitude }, orientation).heading),
    };
  };
}

const isSpatial = memoize(({ name, type }: Field): boolean => {
  const core = coreOf(type);
  const has = (wanted: string): boolean => core.kind === 'struct' && core.fields.some((field) => field.name === wanted);
  try {
    return algorithmBy('tag', name) && has('worldLocation') && has('orientation');
  } catch {
    return false;
  }
});

function geodeticLocator({ properties }: ClassType): Locator | undefined {
  // What changes comes first: a static position is more likely a start or a home.
  const moving = properties.filter(({ access }) => !access?.startsWith('static'));
  const groups = [...fieldGroups(moving, []), ...fieldGroups(properties, [])];
  const heading = groups.map((group) => angleIn(group, /^(true)?(heading|course|yaw)$/i)).find(Boolean);
  for (const group of groups) {
    const [north, east] = [angleIn(group, /^lat(itude)?$/i), angleIn(group, /^(lon|lng|long|longitude)$/i)];
    if (!north || !east) continue;
    return (item) => {
      const [latitude = NaN, longitude = NaN] = [north(item), east(item)];
      return Math.abs(latitude) <= 90 && Number.isFinite(longitude)
        ? { latitude, longitude, heading: heading?.(item) }
        : undefined;
    };
  }
  return undefined;
}

interface FieldGroup {
  readonly path: Path;
  readonly fields: readonly Field[];
}

function fieldGroups(fields: readonly Field[], path: Path): FieldGroup[] {
  const inner = fields.flatMap(({ name, type }) => {
    const core = coreOf(type);
    return core.kind === 'struct' && path.length < DEEPEST_STRUCT ? fieldGroups(core.fields, [...path, name]) : [];
  });
  return [{ path, fields }, ...inner];
}

// A number with no unit is taken as degrees.
function angleIn({ path, fields }: FieldGroup, pattern: RegExp): Angle | undefined {
  const field = fields.find(({ name, type }) => pattern.test(name) && isNumeric(coreOf(type)));
  if (!field) return undefined;
  const type = coreOf(field.type);
  const unit = type.kind === 'quantity' ? findUnit(type.unit ?? '') : undefined;
  if (unit && unit.category !== 'angle') return undefined;
  const factor = unit ? toDegrees(unit.factor) : 1;
  const whole = [...path, field.name];
  return (item) => {
    const angle = numberOf(readPath(item, whole));
    return angle === undefined ? undefined : angle * factor;
  };
}
