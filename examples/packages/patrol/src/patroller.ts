import type { Api } from 'sen-ts';
import {
  compose,
  fromEuler,
  inverse,
  nedRotation,
  nedToEcef,
  rotate,
  SpatialSender,
  toEuler,
  type MotionInput,
} from 'sen-ts/geo';
import { PatrollerBase } from '../gen/patrol.js';

const GRAVITY = 9.81;

export class PatrollerImpl extends PatrollerBase {
  readonly #sender = new SpatialSender(this.algorithm === 'rpb' ? 'RPB' : 'RPW');
  #start = 0n;

  override registered(api: Api): void {
    this.#start = api.time;
    // So that no reader sees the default value, which is the centre of the earth.
    this.update(api);
  }

  override update(api: Api): void {
    const spatial = this.#sender.update(this.#motionAfter(Number(api.time - this.#start) / 1e9), api.time);
    if (spatial) this.setNextSpatial(spatial);
  }

  /** A banked turn, worked out in north, east and down at the centre, and then turned into the earth's axes. */
  #motionAfter(seconds: number): MotionInput {
    const { latitude, longitude, height, radius, speed } = this;
    const centre = { latitude, longitude, height };
    const turnRate = speed / radius;
    const heading = turnRate * seconds;
    const attitude = fromEuler({ psi: heading, theta: 0, phi: Math.atan((speed * turnRate) / GRAVITY) });
    const bodyToEarth = compose(nedRotation(centre), attitude);
    return {
      position: nedToEcef(centre, { x: radius * Math.sin(heading), y: -radius * Math.cos(heading), z: 0 }),
      orientation: toEuler(bodyToEarth),
      velocity: rotate(bodyToEarth, { x: speed, y: 0, z: 0 }),
      angularVelocity: rotate(inverse(attitude), { x: 0, y: 0, z: turnRate }),
    };
  }
}
