import { VERSION } from '../../gen/build-info.js';
import {
  KernelApiBase,
  VirtualKernelClockBase,
  VirtualMasterClockBase,
  type BuildInfo,
  type KernelParams,
  type UnitInfo,
} from '../../gen/sen.kernel.js';
import type { Api, Cancel } from '../object/api.js';
import { allUnits } from '../types/units.js';
import { Component } from './component.js';
import type { Figures } from './figures.js';
import { internalsOf } from './internals.js';
import type { ComponentPlan } from './plan.js';
import { STATUS_BUS, StatusObjects } from './status-objects.js';
import type { VirtualTime } from './virtual-time.js';

const BUILD_INFO: BuildInfo = {
  maintainer: 'the sen-ts maintainers',
  version: VERSION,
  compiler: `Node.js ${process.version}`,
  debugMode: false,
  buildTime: '',
  wordSize: 'bits64',
  gitRef: '',
  gitHash: '',
  gitStatus: 'unknown',
};

/** The component that publishes the kernel's own objects. It stays in real time, so that it can drive the clock. */
export function kernelComponentPlan(
  params: KernelParams,
  virtualTime: VirtualTime | undefined,
  figures: () => Figures,
): ComponentPlan {
  class KernelComponent extends Component<never> {
    #status: StatusObjects | undefined;
    #stopWatching: Cancel | undefined;

    override init(api: Api<never>): void {
      api.bus(params.bus).add(new KernelApi(api, params));
      const { router, running } = internalsOf(api);
      const status = (this.#status = new StatusObjects(api.bus(STATUS_BUS)));
      this.#stopWatching = router.linkListeners.add((link) => {
        if (router.links.has(link)) status.addLink(link);
      });
      this.update();
      void running.then(() => this.update());
      if (!virtualTime) return;
      const clocks = api.bus(params.clockBus || params.bus);
      clocks.add(new Clock(params.clockName, virtualTime));
      if (params.clockMaster) clocks.add(new Master(virtualTime));
    }

    override update(): void {
      this.#status?.show(figures());
    }

    override stop(): void {
      this.#stopWatching?.();
    }
  }
  return {
    name: 'kernel',
    group: 0,
    freqHz: 1,
    wakeOnInput: true,
    realTime: true,
    config: {},
    plugin: KernelComponent,
    objects: [],
    classes: new Map(),
  };
}

class KernelApi extends KernelApiBase {
  readonly #api: Api<never>;
  readonly #params: KernelParams;

  constructor(api: Api<never>, params: KernelParams) {
    super('api', { buildInfo: BUILD_INFO });
    this.#api = api;
    this.#params = params;
  }

  protected override shutdownImpl(): void {
    this.#api.requestKernelStop();
  }

  protected override getUnitsImpl(): UnitInfo[] {
    return allUnits().map(({ name, abbreviation, category }) => ({ name, abbreviation, category }));
  }

  protected override getTypesImpl(): string[] {
    return this.#api.types.names();
  }

  protected override getConfigImpl(): KernelParams {
    return this.#params;
  }
}

class Clock extends VirtualKernelClockBase {
  readonly #virtualTime: VirtualTime;

  constructor(name: string, virtualTime: VirtualTime) {
    super(name, { time: virtualTime.time });
    this.#virtualTime = virtualTime;
    virtualTime.listeners.add(() => this.setNextTime(virtualTime.time));
  }

  protected override async processNoFlushImpl(delta: bigint): Promise<bigint> {
    await this.#virtualTime.advance(delta, false);
    return this.#untilNextCycle();
  }

  protected override async flushOutputsImpl(): Promise<bigint> {
    await this.#virtualTime.flush();
    return this.#untilNextCycle();
  }

  #untilNextCycle(): bigint {
    const { time, nextDue = time } = this.#virtualTime;
    return nextDue - time;
  }
}

class Master extends VirtualMasterClockBase {
  readonly #virtualTime: VirtualTime;

  constructor(virtualTime: VirtualTime) {
    super('master', { time: virtualTime.time });
    this.#virtualTime = virtualTime;
    virtualTime.listeners.add(() => this.setNextTime(virtualTime.time));
  }

  protected override acceptDelta(delta: bigint): boolean {
    return delta > 0n;
  }

  protected override stepImpl(): Promise<bigint> {
    return this.stepsImpl(1n);
  }

  protected override stepsImpl(count: bigint): Promise<bigint> {
    return wallTimeOf(this.#virtualTime.step(Number(count), this.nextDelta));
  }

  protected override advanceTimeImpl(duration: bigint): Promise<bigint> {
    return wallTimeOf(this.#virtualTime.advance(duration));
  }
}

async function wallTimeOf(job: Promise<void>): Promise<bigint> {
  const start = process.hrtime.bigint();
  await job;
  return process.hrtime.bigint() - start;
}
