import { Component, type Api } from 'sen-ts';
import { report } from '../../../report.js';
import { expectValue, Laps, timeCalls } from '../../../timing/laps.js';
import { Lateness } from '../../../timing/lateness.js';
import type { Role } from '../../../timing/workloads.js';
import { Counter, CounterBase } from '../gen/timing.js';

const BUS = 'bench.timing';
const UNTIMED_CYCLES = 100_000;
const TIMED_CYCLES = 500_000;

interface Config {
  readonly role: Role;
  readonly rate?: number;
}

type TimingApi = Api<Config>;
type Update = () => void;

class CounterImpl extends CounterBase {
  override update(): void {
    this.setNextValue(this.value + 1);
  }

  protected override successorImpl(number: number): number {
    return number + 1;
  }
}

function addCounter(api: TimingApi): CounterImpl {
  const counter = new CounterImpl(api.config.role, {});
  api.bus(BUS).add(counter);
  return counter;
}

/** In lock step, each side sees in every cycle what the other has committed in the one before. */
function stepWithOther(api: TimingApi, laps?: Laps): Update {
  const own = addCounter(api);
  const others = api.select(Counter, BUS, `name != "${own.name}"`);
  return () => {
    expectValue(others.at(0)?.value, own.value);
    laps?.next();
  };
}

const ROLES: Record<Role, (api: TimingApi) => Update | void> = {
  callee: (api) => void addCounter(api),
  caller: (api) => void api.select(Counter, BUS).onAdded((other) => timeCalls((number) => other.successor(number))),
  leader: (api) => stepWithOther(api, new Laps()),
  follower: (api) => stepWithOther(api),
  alone(api) {
    const counter = addCounter(api);
    let cycles = 0;
    let startMs = 0;
    return () => {
      if (++cycles === UNTIMED_CYCLES) startMs = performance.now();
      if (cycles !== UNTIMED_CYCLES + TIMED_CYCLES) return;
      expectValue(counter.value, cycles - 1);
      expectValue(api.time, BigInt(cycles) * api.delta);
      report({ figures: (1000 * TIMED_CYCLES) / (performance.now() - startMs) });
    };
  },
  paced(api) {
    const origin = BigInt(Math.round(performance.timeOrigin * 1000)) * 1000n;
    const lateness = new Lateness(Number(api.config.rate));
    return () => lateness.cycle(Number(api.time - origin) / 1e6);
  },
};

export default class extends Component<Config> {
  #update: Update | void = undefined;

  override init(api: TimingApi): void {
    this.#update = ROLES[api.config.role](api);
  }

  override update(): void {
    this.#update?.();
  }
}
