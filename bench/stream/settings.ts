import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { report } from '../report.js';

/** What every process of a streaming workload is told. */
export interface Settings {
  readonly model: 'movers' | 'aircraft' | 'events' | 'blob';
  /** The updates or events of each cycle, or the bytes of the blob. */
  readonly count: number;
  /** Further objects, which never change. */
  readonly idle?: number;
  readonly freqHz: number;
  /** The measurement begins after this tick, when the code is warm, and ends after `lastTick`. */
  readonly firstTick: number;
  readonly lastTick: number;
  /** The connections that the reading process makes. */
  readonly readers: number;
  /** Whether each reader asks for its own hundredth of the movers. */
  readonly selective?: boolean;
  readonly peer?: string;
  readonly port?: number;
}

/** To be called after each tick. */
export type Meter = (tick: number) => void;

/** Reports under `side` the CPU seconds of this process in the measured ticks, and what `bytesSoFar` grew by. */
export function meterOf(side: string, { firstTick, lastTick }: Settings, bytesSoFar = (): number => 0): Meter {
  let start: { readonly cpu: NodeJS.CpuUsage; readonly bytes: number } | undefined;
  let previous = 0;
  return (tick) => {
    if (tick !== ++previous) throw new Error(`tick ${previous} never came`);
    if (tick === firstTick) start = { cpu: process.cpuUsage(), bytes: bytesSoFar() };
    if (tick !== lastTick || !start) return;
    const { user, system } = process.cpuUsage(start.cpu);
    report({ [side]: { cpu: (user + system) / 1e6, bytes: bytesSoFar() - start.bytes } });
  };
}

/** Gives the bytes that the first socket which this process opens from now on has read. */
export function bytesOfFirstSocket(): () => number {
  let first: Socket | undefined;
  subscribe('net.client.socket', (event) => (first ??= (event as { socket: Socket }).socket));
  return () => first?.bytesRead ?? NaN;
}
