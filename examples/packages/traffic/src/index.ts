import type { Api, ObjectList } from 'sen-ts';
import { Aircraft, AircraftBase, TowerBase } from '../gen/traffic.js';

const CLIMB_RATE = 25; // m/s
const AIRFIELD = { latitude: 47.26, longitude: 11.34 };
const METRES_PER_DEGREE = { north: 111_180, east: 75_690 }; // At that latitude.

export class AircraftImpl extends AircraftBase {
  override registered(): void {
    this.#fly(0);
  }

  override update({ deltaSeconds }: Api): void {
    this.#fly(deltaSeconds);
    this.#seekAltitude(deltaSeconds);
  }

  protected override climbImpl(height: number): number {
    this.setNextTargetAltitude(Math.max(0, this.nextTargetAltitude + height));
    return this.nextTargetAltitude;
  }

  #fly(seconds: number): void {
    const { east, north } = this.position;
    const distance = this.speed * seconds;
    const angle = (this.heading * Math.PI) / 180;
    this.setNextPosition({ east: east + distance * Math.sin(angle), north: north + distance * Math.cos(angle) });
    this.setNextLocation({
      latitude: AIRFIELD.latitude + this.nextPosition.north / METRES_PER_DEGREE.north,
      longitude: AIRFIELD.longitude + this.nextPosition.east / METRES_PER_DEGREE.east,
    });
    this.setNextHeading((this.heading + this.turnRate * seconds + 360) % 360);
  }

  #seekAltitude(seconds: number): void {
    const gap = this.targetAltitude - this.altitude;
    const step = CLIMB_RATE * seconds;
    if (Math.abs(gap) > step) {
      this.setNextAltitude(this.altitude + Math.sign(gap) * step);
      this.setNextPhase(gap > 0 ? 'climbing' : 'descending');
    } else {
      this.setNextAltitude(this.targetAltitude);
      this.setNextPhase('level');
      if (gap !== 0) this.emitLevelled(this.targetAltitude);
    }
  }
}

export class TowerImpl extends TowerBase {
  #flying!: ObjectList<Aircraft>;

  override registered(api: Api): void {
    this.#flying = api.select(Aircraft, this.watchedBus, 'altitude > 0');
  }

  override update(): void {
    this.setNextAirborne(this.#flying.length);
  }
}
