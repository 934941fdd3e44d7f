import { existsSync } from 'node:fs';
import { TroposphereLayer, type GeodeticPoint, type GeoReferenceVariant } from '../../gen/netn.js';
import { TerrainServerBase, type HatHot, type LoS, type Range, type Sight } from '../../gen/terrain_server.js';
import { SenError, type Api, type LocalObject, type ObjectList } from '../../runtime/index.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { placesOf } from '../../runtime/node/config-path.js';
import { AnswerObjects } from '../geo-reference/answer-objects.js';
import { checkPlace, GeoReferences, isArea } from '../geo-reference/index.js';
import { openFileSurface } from './file-surface.js';
import { proceduralSurface } from './procedural-surface.js';
import { LiveHatHot, LiveLos, type Question } from './query-objects.js';
import { hatHotJob, losJob, profileJob, sightJob, type Observer } from './questions.js';
import type { Surface } from './surface.js';

const MOST_SAMPLES = 10_000;
/** One cell can need tiles of four files at once, and more where files overlap. */
const LEAST_CACHE_MIB = 4;
/** Metres: beyond the moon, and small enough for a millimetre to count. */
const FARTHEST = 1e9;
const DEEPEST = -100_000;

/** What a server has while it is registered. */
interface Running {
  readonly api: Api;
  readonly queries: AnswerObjects<{ readonly object: LocalObject }>;
  readonly surface: Surface;
  readonly references: GeoReferences;
  readonly layers: ObjectList<TroposphereLayer>;
}

function checkWithin(path: string, value: number, min: number, max: number): void {
  if (value >= min && value <= max) return;
  throw new SenError('invalid-argument', `${path}: expected ${min} to ${max}, got ${value}`);
}

function checkPoint(point: GeodeticPoint, path: string): void {
  checkPlace(point, path);
  checkWithin(`${path}.altitude`, point.altitude, DEEPEST, FARTHEST);
}

function findElevation(path: string, configDir: string): string {
  const candidates = path.trim() === '' ? [] : placesOf(path, configDir);
  const found = candidates.find((candidate) => existsSync(candidate));
  if (found) return found;
  throw new SenError('not-found', `elevation: there is no file or folder at ${candidates.join(' or ') || '""'}`);
}

/** The terrain server, over elevation files or a made-up landscape. */
export class TerrainServerImpl extends TerrainServerBase {
  #state: Running | undefined;

  override registered(api: Api): void {
    const queries = new AnswerObjects(this.name, api.bus(this.targetBus));
    const references = new GeoReferences(api, this.targetBus);
    const layers = api.select(TroposphereLayer, this.targetBus);
    this.#state = { api, queries, references, layers, surface: this.#openSurface(api) };
  }

  override unregistered(): void {
    this.#state?.queries.releaseAll();
    this.#state?.surface.close();
    this.#state = undefined;
  }

  protected override requestHatHotImpl(ref: GeoReferenceVariant, asObject: boolean): HatHot | Promise<HatHot> {
    const { surface, references } = this.#running;
    const ask = (): Question<HatHot> => {
      const place = references.resolve(ref);
      return { inputs: place, answer: () => surface.answer(hatHotJob(surface, place)) };
    };
    const answer = ask().answer();
    return asObject ? this.#publish(answer, (name, first) => new LiveHatHot(name, ref, first, ask)) : answer;
  }

  protected override requestLosImpl(
    ref: GeoReferenceVariant,
    { min, max }: Range,
    noClouds: boolean,
    asObject: boolean,
  ): LoS | Promise<LoS> {
    checkWithin('range.min', min, 0, FARTHEST);
    checkWithin('range.max', max, min, Infinity);
    const range = { min, max: Math.min(max, FARTHEST) };
    // The staged values, so that a caller can aim and ask in one cycle.
    const observer = { direction: this.nextLosDirection, height: this.nextObserverHeight };
    if (isArea(ref)) {
      checkWithin('losDirection.azimuth', observer.direction.azimuth, -360, 360);
      checkWithin('losDirection.elevation', observer.direction.elevation, -90, 90);
      checkWithin('observerHeight', observer.height, 0, FARTHEST);
    }
    const ask = (): Question<LoS> => this.#losQuestion(ref, observer, range, noClouds);
    const answer = ask().answer();
    return asObject ? this.#publish(answer, (name, first) => new LiveLos(name, ref, first, ask)) : answer;
  }

  protected override lineOfSightImpl(from: GeodeticPoint, to: GeodeticPoint): Sight | Promise<Sight> {
    checkPoint(from, 'from');
    checkPoint(to, 'to');
    const { surface } = this.#running;
    return surface.answer(sightJob(surface, from, to));
  }

  protected override profileImpl(
    from: GeodeticPoint,
    to: GeodeticPoint,
    samples: number,
  ): GeodeticPoint[] | Promise<GeodeticPoint[]> {
    checkPlace(from, 'from');
    checkPlace(to, 'to');
    checkWithin('samples', samples, 2, MOST_SAMPLES);
    const { surface } = this.#running;
    return surface.answer(profileJob(surface, from, to, samples));
  }

  protected override releaseImpl(name: string): void {
    this.#running.queries.release(name);
  }

  get #running(): Running {
    if (!this.#state) throw new SenError('invalid-state', `${this.name} is not running: the log says why`);
    return this.#state;
  }

  #openSurface(api: Api): Surface {
    if (this.elevation === null) {
      api.log.info(`${this.name} has no "elevation", so its landscape is procedural: made up, from seed ${this.seed}`);
      return proceduralSurface(this.seed);
    }
    checkWithin('cacheMiB', this.cacheMiB, LEAST_CACHE_MIB, 2 ** 20);
    const { configDir, stepped } = internalsOf(api);
    const root = findElevation(this.elevation, configDir);
    return openFileSurface({ root, cacheBytes: this.cacheMiB * 2 ** 20, blocks: stepped }, api.log);
  }

  #losQuestion(ref: GeoReferenceVariant, observer: Observer, range: Range, noClouds: boolean): Question<LoS> {
    const { api, surface, references, layers } = this.#running;
    const place = references.resolve(ref);
    const overcast = [...(noClouds ? [] : layers)].flatMap(({ cloud, layer, geoReference }) => {
      if (!layer || !cloud || cloud.type === 'noCloud' || !(cloud.coverage >= 100 && layer.thickness > 0)) return [];
      return { base: layer.base, top: layer.base + layer.thickness, geoReference };
    });
    const cloudsMove = overcast.some(({ geoReference }) => geoReference && !isArea(geoReference));
    const clouds = overcast.map(({ base, top, geoReference }) => {
      return { base, top, covers: (point: GeodeticPoint) => references.covers(geoReference, point) };
    });
    return {
      inputs: [place, overcast, cloudsMove && api.time],
      answer: () => surface.answer(losJob(surface, place, observer, range, clouds)),
    };
  }

  /** Only a request that succeeds gets an object, which thus never shows a value that was not computed. */
  #publish<T>(answer: T | Promise<T>, make: (name: string, first: T) => LocalObject): T | Promise<T> {
    if (answer instanceof Promise) return answer.then((first) => this.#publish(first, make));
    this.#running.queries.add((name) => ({ object: make(name, answer) }));
    return answer;
  }
}
