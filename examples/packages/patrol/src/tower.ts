import type { Api, ObjectList } from 'sen-ts';
import { DeadReckoner, ecefToGeodetic } from 'sen-ts/geo';
import { Aircraft } from '../gen/air.js';
import { TowerBase } from '../gen/patrol.js';
import { TerrainServer } from '../gen/terrain_server.js';
import { WeatherServer } from '../gen/weather_server.js';

interface Track {
  readonly reckoner: DeadReckoner;
  updates: number;
}

export class TowerImpl extends TowerBase {
  readonly #tracks = new Map<Aircraft, Track>();
  #terrain?: ObjectList<TerrainServer>;
  #weather?: ObjectList<WeatherServer>;
  #nextReport = 0n;

  override registered(api: Api): void {
    this.#terrain = api.select(TerrainServer, this.airBus);
    this.#weather = api.select(WeatherServer, this.airBus);
    this.#nextReport = api.time + this.reportPeriod;

    const allAircraft = api.select(Aircraft, this.airBus);
    allAircraft.onRemoved((aircraft) => this.#tracks.delete(aircraft));
    allAircraft.onAdded((aircraft) => {
      const reckoner = new DeadReckoner(aircraft.spatial, aircraft.lastCommitTime, { smoothingSeconds: 0.3 });
      const track = { reckoner, updates: 1 };
      this.#tracks.set(aircraft, track);
      aircraft.onSpatialChanged(() => {
        reckoner.correct(aircraft.spatial, aircraft.lastCommitTime, api.time);
        track.updates++;
      });
    });
  }

  override update(api: Api): void {
    if (api.time < this.#nextReport) return;
    this.#nextReport += this.reportPeriod;
    for (const [aircraft, track] of this.#tracks) {
      this.#report(api, aircraft, track).catch((error: Error) => api.log.warn(`${aircraft.name}: ${error.message}`));
    }
  }

  async #report(api: Api, aircraft: Aircraft, { reckoner, updates }: Track): Promise<void> {
    const [terrain, weather] = [this.#terrain?.at(0), this.#weather?.at(0)];
    if (!terrain || !weather) throw new Error(`${this.airBus} needs a terrain server and a weather server`);
    const { latitude, longitude } = ecefToGeodetic(reckoner.at(api.time).position);

    // The servers find the aircraft by its identifier, and reckon its position themselves.
    const ref = { type: 'EntityIdentifierStruct', value: aircraft.entityIdentifier } as const;
    const [ground, air] = await Promise.all([terrain.requestHatHot(ref, false), weather.reqWeather(ref, false)]);
    api.log.info(
      `${aircraft.name} is at ${latitude.toFixed(4)}, ${longitude.toFixed(4)} after ${updates} updates, ` +
        `${ground.hat.toFixed(0)} m above ground that is ${ground.hot.toFixed(0)} m high, ` +
        `in air of ${air.temperature?.toFixed(1)} °C and ${air.barometricPressure?.toFixed(0)} hPa`,
    );
  }
}
