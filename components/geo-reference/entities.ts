import { isDeepStrictEqual } from 'node:util';
import type { GeoReferenceVariant } from '../../gen/netn.js';
import type { EntityIdentifierStruct } from '../../gen/rpr.js';
import { deadReckon } from '../../runtime/geo/dead-reckoning.js';
import type { Motion, Spatial } from '../../runtime/geo/spatial.js';
import { SenError, type Api, type Cancel, type ObjectList, type SenObject } from '../../runtime/index.js';

/** A reference to an entity, by its RPR or its NETN identifier. */
export type EntityReference = Extract<GeoReferenceVariant, { type: 'EntityIdentifierStruct' | 'UUID' }>;

interface Entity extends SenObject {
  readonly entityIdentifier?: EntityIdentifierStruct | null;
  readonly uniqueId?: unknown;
  readonly spatial: Spatial;
  onSpatialChanged(listener: () => void): Cancel;
}

interface Track {
  readonly entity: Entity;
  readonly labels: readonly string[];
  spatial: Spatial;
  /** When `spatial` was true. The entity's `lastCommitTime` moves on with its other properties too. */
  since: bigint;
}

/** The entities of a bus: objects of any class that have RPR's `spatial` and an identifier. */
export class Entities {
  readonly #api: Api;
  readonly #bus: string;
  readonly #list: ObjectList<Entity>;
  readonly #tracks = new Map<Entity, Track>();
  readonly #byLabel = new Map<string, Set<Track>>();

  constructor(api: Api, bus: string) {
    this.#api = api;
    this.#bus = bus;
    this.#list = api.query<Entity>(`SELECT * FROM ${bus} WHERE spatial IS NOT NULL`);
    this.#list.onAdded((entity) => this.#add(entity));
    this.#list.onRemoved((entity) => this.#remove(entity));
  }

  /** An entity's motion, dead-reckoned to this cycle. Throws 'not-found' or 'ambiguous'. */
  motionOf(ref: EntityReference): Motion {
    // A call can run in the same drain as the entity's listeners, and before them.
    if (this.#list.length !== this.#tracks.size) for (const entity of this.#list) this.#add(entity);
    const label = labelOf(ref);
    const [track, ...others] = this.#byLabel.get(label) ?? [];
    if (!track) throw new SenError('not-found', `there is no entity with ${label} on ${this.#bus}`);
    if (others.length > 0) {
      const names = [track, ...others].slice(0, 3).map(({ entity }) => entity.name);
      throw new SenError('ambiguous', `several entities on ${this.#bus} have ${label}: ${names.join(', ')}`);
    }
    if (!isDeepStrictEqual(track.spatial, track.entity.spatial)) refresh(track);
    return deadReckon(track.spatial, Number(this.#api.time - track.since) / 1e9);
  }

  #add(entity: Entity): void {
    if (this.#tracks.has(entity)) return;
    const track = { entity, labels: labelsOf(entity), spatial: entity.spatial, since: entity.lastCommitTime };
    this.#tracks.set(entity, track);
    for (const label of track.labels) this.#byLabel.set(label, (this.#byLabel.get(label) ?? new Set()).add(track));
    entity.onSpatialChanged(() => refresh(track));
  }

  #remove(entity: Entity): void {
    const track = this.#tracks.get(entity);
    if (!track) return;
    this.#tracks.delete(entity);
    for (const label of track.labels) {
      const namesakes = this.#byLabel.get(label);
      if (namesakes?.delete(track) && namesakes.size === 0) this.#byLabel.delete(label);
    }
  }
}

/** How messages name an entity's identifier. */
export function labelOf({ type, value }: EntityReference): string {
  if (type === 'UUID') return `the uniqueId ${Buffer.from(value).toString('hex') || '(empty)'}`;
  const { siteID, applicationID } = value.federateIdentifier;
  return `the entityIdentifier ${siteID}:${applicationID}:${value.entityNumber}`;
}

function labelsOf({ entityIdentifier, uniqueId }: Entity): string[] {
  const refs: EntityReference[] = [];
  if (entityIdentifier?.federateIdentifier) refs.push({ type: 'EntityIdentifierStruct', value: entityIdentifier });
  if (uniqueId instanceof Uint8Array && uniqueId.length > 0) refs.push({ type: 'UUID', value: uniqueId });
  return refs.map(labelOf);
}

function refresh(track: Track): void {
  track.spatial = track.entity.spatial;
  track.since = track.entity.lastCommitTime;
}
