import type { LayerStruct } from '../../gen/netn.js';
import { SenError, type Api } from '../../runtime/index.js';
import { GeoReferences } from '../geo-reference/index.js';
import { answerOf, type Answer, type Attributes, type Kind, type Point, type Question } from './attributes.js';
import { Conditions } from './conditions.js';
import { STANDARD_SEA_SURFACE, standardWater } from './standard-sea.js';
import type { Stations } from './stations.js';

/** Answers questions from the standards, the stations over those, and the conditions on a bus over both. */
export class Environment {
  readonly #stations: Stations;
  readonly #references: GeoReferences;
  readonly #conditions: Conditions;
  /** A published answer is asked for in every cycle, and its base changes only when it moves or a report comes. */
  readonly #bases = new WeakMap<Question, { point: Point; revision: number; base: Partial<Attributes> }>();

  constructor(api: Api, bus: string, stations: Stations) {
    this.#stations = stations;
    this.#references = new GeoReferences(api, bus);
    this.#conditions = new Conditions(api, bus, this.#references);
  }

  /** Throws a `SenError` for a reference that cannot be resolved, and for a layer that cannot be. */
  answer<K extends Kind>(question: Question<K>): Answer<K> {
    const { kind, ref, layer } = question;
    const { latitude, longitude, entity } = this.#references.resolve(ref);
    const altitude = layer ? middleOf(layer, kind) : kind === 'WaterSurface' ? 0 : (entity?.altitude ?? 0);
    const point = { latitude, longitude, altitude };
    const known = { ...this.#rememberedBase(question, point), ...this.#conditions.at(kind, point) };
    const isIceBound = known.ice && known.ice.type !== 'none' && known.ice.coverage >= 100;
    return answerOf(kind, isIceBound ? { ...known, current: null, wave: null, swell: null } : known);
  }

  #rememberedBase(question: Question, point: Point): Partial<Attributes> {
    const { revision } = this.#stations;
    const last = this.#bases.get(question);
    if (last?.revision === revision && isSamePoint(last.point, point)) return last.base;
    const base = this.#base(question, point);
    this.#bases.set(question, { point, revision, base });
    return base;
  }

  #base({ kind, layer }: Question, point: Point): Partial<Attributes> {
    if (kind === 'SubsurfaceLayer') return standardWater(-point.altitude);
    const air = this.#stations.airAt(point, layer);
    return kind === 'WaterSurface' ? { ...air, ...STANDARD_SEA_SURFACE } : air;
  }
}

function isSamePoint(a: Point, b: Point): boolean {
  return a.latitude === b.latitude && a.longitude === b.longitude && a.altitude === b.altitude;
}

function middleOf({ base, thickness }: LayerStruct, kind: Kind): number {
  const refuse = (problem: string): never => {
    throw new SenError('invalid-argument', problem);
  };
  if (!Number.isFinite(base)) refuse(`layer.base: expected a height, got ${base}`);
  if (!(thickness >= 0 && thickness < Infinity)) refuse(`layer.thickness: expected 0 m or more, got ${thickness}`);
  const middle = base + thickness / 2;
  if (kind === 'SubsurfaceLayer' && middle > 0) {
    refuse(
      `layer: its middle is ${middle} m above the sea. The top 100 m of water are { base: -100, thickness: 100 }.`,
    );
  }
  return middle;
}
