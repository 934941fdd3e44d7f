/** What every process of the `movers` workload is told. */
export interface Settings {
  readonly count: number;
  readonly freqHz: number;
  /** The measurement begins after this tick, when the code is warm, and ends after `lastTick`. */
  readonly firstTick: number;
  readonly lastTick: number;
  readonly port?: number;
}

export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export function positionOf(index: number, tick: number): Vector {
  return { x: index + tick * 0.37, y: index * 0.11 - tick, z: 1000.3 + tick * 0.7 };
}

export function velocityOf(index: number, tick: number): Vector {
  return { x: tick * 0.1, y: index * 0.3 + tick, z: -0.7 * tick };
}

/** Throws unless these are the values of that mover at that tick. */
export function check(index: number, tick: number, position: Vector, ownTick: number): void {
  const { x, y, z } = positionOf(index, tick);
  if (ownTick === tick && position.x === x && position.y === y && position.z === z) return;
  throw new Error(`mover ${index} is wrong at tick ${tick}: ${JSON.stringify({ position, ownTick })}`);
}

/** Gives a function to call after each tick. It reports the CPU seconds of this process for the measured ticks. */
export function cpuMeter({ firstTick, lastTick }: Settings): (tick: number) => void {
  let start: NodeJS.CpuUsage | undefined;
  let previous = 0;
  return (tick) => {
    if (tick !== ++previous) throw new Error(`tick ${previous} never came`);
    if (tick === firstTick) start = process.cpuUsage();
    if (tick !== lastTick) return;
    const { user, system } = process.cpuUsage(start);
    process.send?.({ cpu: (user + system) / 1e6 });
  };
}

/** The settings of a process that `Processes.node` has started. */
export function ownSettings(): Settings {
  return JSON.parse(process.argv[2] ?? '') as Settings;
}
