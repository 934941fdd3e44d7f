import type * as netn from '../../gen/netn.js';
import { WeatherServerBase, type Station } from '../../gen/weather_server.js';
import { SenError, type Api, type Log } from '../../runtime/index.js';
import type { Kind, Question } from './attributes.js';
import { Environment } from './environment.js';
import { Identifiers } from './identifiers.js';
import { PublishedAnswers } from './published-answers.js';
import { readStation, Stations, type Reporting } from './stations.js';

type Ref = netn.GeoReferenceVariant;

/** Answers from the standard atmosphere and sea, METAR reports, and the NETN conditions on `targetBus`. */
export class WeatherServerImpl extends WeatherServerBase {
  readonly #stations = new Stations();
  #log!: Log;
  #identifiers!: Identifiers;
  #environment!: Environment;
  #published?: PublishedAnswers;

  override registered(api: Api): void {
    this.#log = api.log;
    this.#identifiers = new Identifiers(`${api.appName} ${this.localName}`);
    this.#environment = new Environment(api, this.targetBus, this.#stations);
    this.#published = new PublishedAnswers(this.name, api.bus(this.targetBus), this.#identifiers);
    this.stations?.forEach((given, index) => {
      const station = readStation(given, `stations[${index}]`);
      if (this.#stations.has(station.code)) {
        throw new SenError(
          'invalid-argument',
          `stations[${index}].metar: an earlier station has the code ${station.code} too`,
        );
      }
      this.#take(station);
    });
  }

  override update(): void {
    this.#published?.update(this.#environment);
  }

  override unregistered(): void {
    this.#published?.releaseAll();
  }

  protected override reqWeatherImpl(ref: Ref, asObject: boolean): netn.WeatherCondition {
    return this.#respond({ kind: 'Weather', ref }, asObject);
  }

  protected override reqLandSurfaceImpl(ref: Ref, asObject: boolean): netn.LandSurfaceCondition {
    return this.#respond({ kind: 'LandSurface', ref }, asObject);
  }

  protected override reqTroposphereLayerImpl(
    ref: Ref,
    asObject: boolean,
    layer: netn.LayerStruct,
  ): netn.TroposphereLayerCondition {
    return this.#respond({ kind: 'TroposphereLayer', ref, layer }, asObject);
  }

  protected override reqWaterSurfaceImpl(ref: Ref, asObject: boolean): netn.WaterSurfaceCondition {
    return this.#respond({ kind: 'WaterSurface', ref }, asObject);
  }

  protected override reqSubsurfaceLayerImpl(
    ref: Ref,
    asObject: boolean,
    layer: netn.LayerStruct,
  ): netn.SubsurfaceLayerCondition {
    return this.#respond({ kind: 'SubsurfaceLayer', ref, layer }, asObject);
  }

  protected override setStationImpl(station: Station): void {
    this.#take(readStation(station, 'station'));
  }

  protected override removeStationImpl(code: string): void {
    this.#stations.remove(code);
  }

  protected override releaseImpl(name: string): void {
    this.#published?.release(name);
  }

  #respond<K extends Kind>(question: Question<K>, asObject: boolean) {
    const answer = this.#environment.answer(question);
    const environmentObjectId = (asObject && this.#published?.publish(question, answer)) || null;
    return {
      eventId: this.#identifiers.next(),
      environmentObjectId,
      geoReference: question.ref,
      status: true,
      ...answer,
    };
  }

  #take(station: Reporting): void {
    this.#stations.set(station);
    // A mistyped group is skipped like any that we have no use for, and this is the only sign of it.
    const { code, wind, visibility, temperature, qnh } = station;
    const missing = Object.entries({ wind, visibility, temperature, pressure: qnh }).filter(
      ([, value]) => value === undefined,
    );
    if (missing.length > 0)
      this.#log.warn(`the report of ${code} has no readable ${missing.map(([name]) => name).join(', ')}`);
  }
}
