import { EnvironmentCondition, type LayerStruct } from '../../gen/netn.js';
import type { Api, ObjectList } from '../../runtime/index.js';
import { isArea, type GeoReferences } from '../geo-reference/index.js';
import { ATTRIBUTES, capitalised, type Attribute, type Attributes, type Kind, type Point } from './attributes.js';
import { isWeatherServer } from './identifiers.js';
import { OVERLAP_RULES } from './overlaps.js';

type Condition = EnvironmentCondition &
  Partial<Attributes & Record<`on${Capitalize<Attribute>}Changed`, (listener: () => void) => unknown>> & {
    readonly layer?: LayerStruct | null;
  };

/** The conditions that bear on each kind of request. We cannot tell land from sea, so a surface counts only when asked for. */
const SOURCES: Readonly<Record<Kind, readonly Kind[]>> = {
  Weather: ['Weather', 'TroposphereLayer'],
  TroposphereLayer: ['Weather', 'TroposphereLayer'],
  LandSurface: ['Weather', 'TroposphereLayer', 'LandSurface'],
  WaterSurface: ['Weather', 'TroposphereLayer', 'WaterSurface'],
  SubsurfaceLayer: ['SubsurfaceLayer'],
};

/** The NETN conditions that others publish on a bus. */
export class Conditions {
  readonly #list: ObjectList<Condition>;
  readonly #references: GeoReferences;
  readonly #updated = new WeakMap<Condition, Map<Attribute, bigint>>();
  #others: readonly Condition[] = [];
  /** The list's length when `#others` was taken from it, or -1 if it has changed since. */
  #takenAt = -1;

  constructor(api: Api, bus: string, references: GeoReferences) {
    this.#references = references;
    this.#list = api.select<Condition>(EnvironmentCondition, bus);
    this.#list.onAdded((condition) => this.#follow(condition));
    this.#list.onRemoved(() => (this.#takenAt = -1));
  }

  /** The attributes that the conditions at a point give, combined. */
  at(kind: Kind, point: Point): Partial<Attributes> {
    const present = this.#fromOthers().filter((condition) => this.#applies(condition, kind, point));
    const combined = ATTRIBUTES[kind].flatMap((name) => {
      const value = this.#combine(name, present);
      return value === undefined ? [] : [[name, value]];
    });
    return Object.fromEntries(combined) as Partial<Attributes>;
  }

  // Servers that read their own or each other's answers would keep a condition alive after it has gone.
  #fromOthers(): readonly Condition[] {
    // A call can run in the same drain as the list's listeners, and before them.
    if (this.#takenAt !== this.#list.length) {
      this.#others = [...this.#list].filter(({ serviceId }) => !isWeatherServer(serviceId));
      this.#takenAt = this.#list.length;
    }
    return this.#others;
  }

  #follow(condition: Condition): void {
    this.#takenAt = -1;
    if (isWeatherServer(condition.serviceId)) return;
    const times = new Map<Attribute, bigint>();
    this.#updated.set(condition, times);
    for (const name of ATTRIBUTES[kindOf(condition)]) {
      const stamp = (): void => void times.set(name, condition.lastCommitTime);
      stamp();
      condition[`on${capitalised(name)}Changed`]?.(stamp);
    }
  }

  #applies(condition: Condition, kind: Kind, point: Point): boolean {
    if (!SOURCES[kind].includes(kindOf(condition))) return false;
    const { geoReference = null, layer } = condition;
    const followsEntity = geoReference !== null && !isArea(geoReference);
    // A ship's reference point may lie a little under the water line, and it is in the weather all the same.
    const altitude = kind === 'SubsurfaceLayer' ? point.altitude : Math.max(point.altitude, 0);
    if (layer && !followsEntity && !(altitude >= layer.base && altitude <= layer.base + layer.thickness)) return false;
    return this.#references.covers(geoReference, point);
  }

  #combine<Name extends Attribute>(name: Name, conditions: readonly Condition[]): Attributes[Name] | undefined {
    const given = conditions.flatMap((condition) => {
      const value = (condition as Partial<Attributes>)[name];
      if (value === undefined || value === null || hasNoNumber(value)) return [];
      return [
        { value, owner: condition.name, time: this.#updated.get(condition)?.get(name) ?? condition.lastCommitTime },
      ];
    });
    given.sort((a, b) => Number(a.time - b.time) || (a.owner < b.owner ? -1 : 1));
    return given.length > 0 ? OVERLAP_RULES[name](given.map(({ value }) => value)) : undefined;
  }
}

// By its members and not by its name, which is another for a user's subclass.
function kindOf(condition: Condition): Kind {
  if ('bottomType' in condition) return 'SubsurfaceLayer';
  if ('cloud' in condition) return 'TroposphereLayer';
  if ('seaState' in condition) return 'WaterSurface';
  return 'moisture' in condition ? 'LandSurface' : 'Weather';
}

function hasNoNumber(value: number | string | object): boolean {
  return typeof value === 'object' ? Object.values(value).some(Number.isNaN) : Number.isNaN(value);
}
