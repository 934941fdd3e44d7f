import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as geo from '../../../runtime/geo/index.js';
import {
  between,
  expectNear,
  expectSameOrientation,
  matrixOf,
  orientations,
  SEEDED,
  times,
  v,
  vectors,
} from './near.js';

const ALGORITHMS = ['Static', 'FPW', 'RPW', 'RVW', 'FVW', 'FPB', 'RPB', 'RVB', 'FVB'];
const NONE = v(0, 0, 0);
const LEVEL = { psi: 0, theta: 0, phi: 0 };
const START = 1_800_000_000_000_000_000n;
const after = (seconds) => START + BigInt(Math.round(seconds * 1e9));

// Each alternative of RPR's SpatialVariantStruct, with what it holds: velocity, acceleration and angular velocity.
const ALTERNATIVES = [
  ['SpatialStaticStruct', '', 'world'],
  ['SpatialFPW', 'v', 'world'],
  ['SpatialRPW', 'vw', 'world'],
  ['SpatialRVW', 'vaw', 'world'],
  ['SpatialFVW', 'va', 'world'],
  ['SpatialFPB', 'v', 'body'],
  ['SpatialRPB', 'vw', 'body'],
  ['SpatialRVB', 'vaw', 'body'],
  ['SpatialFVB', 'va', 'body'],
];

function spatialOf(type, holds, { position, orientation, velocity, acceleration, turnRate }) {
  const named = (vector, suffix) => Object.fromEntries([...'xyz'].map((axis) => [axis + suffix, vector[axis]]));
  const value = { worldLocation: position, isFrozen: false, orientation };
  if (holds.includes('v')) value.velocityVector = named(velocity, 'Velocity');
  if (holds.includes('a')) value.accelerationVector = named(acceleration, 'Acceleration');
  if (holds.includes('w')) value.angularVelocity = named(turnRate, 'AngularVelocity');
  return { type, value };
}

/** Runge-Kutta on the travel and the attitude matrix. It shares no code with what it checks. */
function integrate({ orientation, velocity, acceleration, turnRate: w }, axes, seconds) {
  const matrixIn = (state) => [3, 6, 9].map((start) => state.slice(start, start + 3));
  const slope = (t, state) => {
    const rate = v(...[...'xyz'].map((axis) => velocity[axis] + acceleration[axis] * t));
    const { x, y, z } = axes === 'body' ? times(matrixIn(state), rate) : rate;
    const turning = matrixIn(state).flatMap(([a, b, c]) => [b * w.z - c * w.y, c * w.x - a * w.z, a * w.y - b * w.x]);
    return [x, y, z, ...turning];
  };
  const h = seconds / 200;
  let state = [0, 0, 0, ...matrixOf(orientation).flat()];
  for (let step = 0; step < 200; step++) {
    const ahead = (k, by) =>
      slope(
        step * h + by,
        state.map((value, i) => value + k[i] * by),
      );
    const k1 = slope(step * h, state);
    const k2 = ahead(k1, h / 2);
    const k3 = ahead(k2, h / 2);
    const k4 = ahead(k3, h);
    state = state.map((value, i) => value + (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
  }
  return { travel: v(...state), velocity: v(...slope(seconds, state)), matrix: matrixIn(state) };
}

/** Checks that the rates which `motionAt` reports are the derivatives of what it reports around that time. */
function expectTrueRates(motionAt, t) {
  const h = 1e-4;
  const [before, now, later] = [t - h, t, t + h].map(motionAt);
  const rateOf = (pick) => geo.scale(geo.subtract(pick(later), pick(before)), 1 / (2 * h));
  expectNear(
    now.velocity,
    rateOf(({ position }) => position),
    1e-4,
  );
  expectNear(
    now.acceleration,
    rateOf(({ velocity }) => velocity),
    1e-4,
  );
  for (const axis of [v(1, 0, 0), v(0, 1, 0)]) {
    const expected = rateOf(({ orientation }) => times(matrixOf(orientation), axis));
    expectNear(times(matrixOf(now.orientation), geo.cross(now.angularVelocity, axis)), expected, 1e-6);
  }
}

const turnRates = fc
  .tuple(vectors(0.4), fc.constantFrom(1, 1, 0.1, 0.02, 1e-4, 1e-9, 0))
  .map(([w, by]) => geo.scale(w, by));
const states = fc.record({
  position: vectors(6e6),
  orientation: orientations,
  velocity: vectors(300),
  acceleration: vectors(20),
  turnRate: turnRates,
});

describe.each(ALTERNATIVES)('%s', (type, holds, axes) => {
  it('agrees with numeric integration, forwards and backwards', () => {
    const property = fc.property(states, between(-3, 8), (state, seconds) => {
      const held = {
        orientation: state.orientation,
        velocity: holds.includes('v') ? state.velocity : NONE,
        acceleration: holds.includes('a') ? state.acceleration : NONE,
        turnRate: holds.includes('w') ? state.turnRate : NONE,
      };
      const expected = integrate(held, axes, seconds);
      const spatial = spatialOf(type, holds, state);
      const motion = geo.deadReckon(spatial, seconds);
      expectNear(geo.subtract(motion.position, state.position), expected.travel, 2e-5);
      expectNear(motion.velocity, expected.velocity, 1e-5);
      matrixOf(motion.orientation).forEach((row, i) => expectNear(v(...row), v(...expected.matrix[i]), 1e-7));
      expectTrueRates((t) => geo.deadReckon(spatial, t), seconds);
    });
    fc.assert(property, { ...SEEDED, numRuns: 25 });
  });

  it('is what toSpatial writes, and goes on the same way when written again on the way', () => {
    const algorithm = ALGORITHMS.find((name) => type.includes(name));
    const property = fc.property(states, (state) => {
      const spatial = spatialOf(type, holds, state);
      const again = geo.toSpatial(algorithm, geo.deadReckon(spatial, 2));
      expect([again.type, Object.keys(again.value)]).toEqual([type, Object.keys(spatial.value)]);
      expectNear(geo.deadReckon(again, 3).position, geo.deadReckon(spatial, 5).position, 1e-7);
      expectSameOrientation(geo.deadReckon(again, 3).orientation, geo.deadReckon(spatial, 5).orientation);
    });
    fc.assert(property, { ...SEEDED, numRuns: 50 });
  });
});

/** A level circle of 2 km radius at 200 m/s. */
function circling(seconds) {
  const [cos, sin] = [Math.cos(seconds / 10), Math.sin(seconds / 10)];
  return {
    position: v(2000 * sin, 2000 * (1 - cos), 0),
    orientation: { ...LEVEL, psi: seconds / 10 },
    velocity: v(200 * cos, 200 * sin, 0),
    acceleration: v(-20 * sin, 20 * cos, 0),
    angularVelocity: v(0, 0, 0.1),
  };
}

describe('deadReckon', () => {
  it('leaves a frozen entity where it is', () => {
    const spatial = geo.toSpatial('RVB', { ...circling(1), isFrozen: true });
    const still = { velocity: NONE, acceleration: NONE, angularVelocity: NONE, isFrozen: true };
    expect(geo.deadReckon(spatial, 60)).toEqual({ ...circling(1), ...still });
  });

  it('names what it cannot use', () => {
    const spatial = geo.toSpatial('FPW', circling(0));
    expect(() => geo.deadReckon({ ...spatial, type: 'Other' }, 1)).toThrow(/^spatial.type: .*SpatialFVB, got "Other"/);
    expect(() => geo.deadReckon(spatial, 5n)).toThrow('seconds: expected a finite number, got bigint 5');
    expect(() => geo.toSpatial('fpw', circling(0))).toThrow(/^algorithm: expected one of Static, FPW, .*got "fpw"/);
  });
});

describe('SpatialSender', () => {
  function sendTimes(sender, motionAt, seconds) {
    const ticks = Array.from({ length: seconds * 100 + 1 }, (_, tick) => tick / 100);
    return ticks.filter((t) => sender.update(motionAt(t), after(t)));
  }

  it('sends only heartbeats while the algorithm is right', () => {
    expect(sendTimes(new geo.SpatialSender('RPB'), circling, 12)).toEqual([0, 5, 10]);
    expect(sendTimes(new geo.SpatialSender('RVB', { heartbeatSeconds: Infinity }), circling, 70)).toEqual([0]);
  });

  it('sends as soon as the position is off', () => {
    // At 20 m/s², 1 m takes 0.316 s and 4 m take 0.632 s.
    expect(sendTimes(new geo.SpatialSender('RPW'), circling, 1)).toEqual([0, 0.32, 0.64, 0.96]);
    expect(sendTimes(new geo.SpatialSender('RPW', { positionThreshold: 4 }), circling, 1)).toEqual([0, 0.64]);
  });

  it('sends as soon as the orientation is off, and not when an angle wraps', () => {
    const spinning = (t) => ({
      position: NONE,
      orientation: { ...LEVEL, psi: 3.13 + t / 10 - (t > 0.1 ? 2 * Math.PI : 0) },
    });
    expect(sendTimes(new geo.SpatialSender('FPW'), spinning, 1)).toEqual([0, 0.53]);
    expect(sendTimes(new geo.SpatialSender('FPW', { orientationThreshold: 0.0705 }), spinning, 1)).toEqual([0, 0.71]);
  });

  it('sends when the entity freezes or thaws, and when time goes back', () => {
    const sender = new geo.SpatialSender('Static');
    expect(sendTimes(sender, (t) => ({ ...circling(0), isFrozen: t >= 1 && t < 2 }), 3)).toEqual([0, 1, 2]);
    expect(sender.update(circling(0), after(1))).not.toBeNull();
  });

  it('notices the move of a position that is changed in place', () => {
    const motion = { position: v(0, 0, 0), orientation: LEVEL };
    const moved = (t) => ((motion.position.x = t * 1.5), motion);
    expect(sendTimes(new geo.SpatialSender('Static'), moved, 1)).toEqual([0, 0.67]);
  });

  it.each(ALGORITHMS)('keeps a reader within the thresholds with %s', (algorithm) => {
    const sender = new geo.SpatialSender(algorithm);
    const reader = new geo.DeadReckoner(sender.update(circling(0), START), START);
    for (let t = 0; t < 20; t += 0.05) {
      const truth = circling(t < 10 ? t : 10 + (t - 10) * 1.01);
      const spatial = sender.update(truth, after(t));
      if (spatial) reader.correct(spatial, after(t));
      expectNear(reader.at(after(t)).position, truth.position, 1);
      expectSameOrientation(reader.at(after(t)).orientation, truth.orientation, geo.toRadians(3));
    }
  });

  it('refuses bad settings and times', () => {
    expect(() => new geo.SpatialSender('FPW', { positionThreshold: -1 })).toThrow(
      'positionThreshold: expected 0 or more, got -1',
    );
    expect(() => new geo.SpatialSender('FPW', { heartbeatSeconds: 5n })).toThrow('heartbeatSeconds: expected a number');
    expect(() => new geo.SpatialSender('FPW').update(circling(0), 1.5)).toThrow(
      'time: expected a bigint of nanoseconds',
    );
  });
});

describe('DeadReckoner', () => {
  const first = geo.toSpatial('FPW', circling(0));
  const second = geo.toSpatial('RVB', circling(1));
  const smooth = (options) => new geo.DeadReckoner(first, START, { smoothingSeconds: 2, ...options });

  it('shows a correction at once by default', () => {
    const reckoner = new geo.DeadReckoner(first, START);
    expectNear(reckoner.at(after(1)).position, v(200, 0, 0));
    reckoner.correct(second, after(1));
    expectNear(reckoner.at(after(1)).position, circling(1).position);
  });

  it('smooths late and overlapping corrections with no jump, and ends on the true path', () => {
    const reckoner = smooth();
    for (const [sent, arrived] of [
      [1, 1.25],
      [2, 2.5],
    ]) {
      const before = reckoner.at(after(arrived));
      reckoner.correct(geo.toSpatial('RVB', circling(sent)), after(sent), after(arrived));
      const now = reckoner.at(after(arrived));
      expectNear(now.position, before.position);
      expectNear(now.velocity, before.velocity);
      expectSameOrientation(now.orientation, before.orientation);
      expect(geo.distance(now.position, circling(arrived).position)).toBeGreaterThan(5);
      for (const later of [0.3, 1, 1.7]) expectTrueRates((t) => reckoner.at(after(t)), arrived + later);
    }
    for (const t of [4.499999, 4.5, 9]) {
      const { position, velocity, orientation } = reckoner.at(after(t));
      expectNear(position, circling(t).position);
      expectNear(velocity, circling(t).velocity, 1e-4);
      expectSameOrientation(orientation, circling(t).orientation);
    }
  });

  it.each([
    ['a far move', { jumpDistance: 5 }, second, 1],
    ['a freeze', {}, geo.toSpatial('FPW', { ...circling(1), isFrozen: true }), 1],
    ['a step back in time', {}, geo.toSpatial('FPW', circling(-1)), -1],
  ])('does not smooth %s', (_, options, spatial, t) => {
    const reckoner = smooth(options);
    reckoner.correct(spatial, after(t));
    expectNear(reckoner.at(after(t)).position, circling(t).position);
  });

  it('refuses bad settings and times', () => {
    expect(() => smooth({ smoothingSeconds: NaN })).toThrow('smoothingSeconds: expected 0 or more, got NaN');
    expect(() => smooth({ smoothingSeconds: Infinity })).toThrow('smoothingSeconds: expected a finite number');
    expect(() => smooth().at(Date.now())).toThrow('time: expected a bigint of nanoseconds, got number');
  });
});
