import { percentile } from '../measure.js';
import { report } from '../report.js';

const SETTLE_MS = 300;
const MEASURE_MS = 2000;

/** Compares the start of each cycle with when it was due, and reports the microseconds as `figures`. */
export class Lateness {
  readonly #periodMs: number;
  readonly #lateMs: number[] = [];
  #first: number | undefined;
  #start: { readonly dueMs: number; readonly cpu: NodeJS.CpuUsage } | undefined;
  #isDone = false;

  constructor(freqHz: number) {
    this.#periodMs = 1000 / freqHz;
  }

  /** Notes that the cycle runs which was due at this `performance.now()`. */
  cycle(dueMs: number): void {
    const now = performance.now();
    if (this.#isDone || now - (this.#first ??= now) < SETTLE_MS) return;
    const start = (this.#start ??= { dueMs, cpu: process.cpuUsage() });
    const late = this.#lateMs;
    late.push(now - dueMs);
    const spanMs = dueMs - start.dueMs;
    if (spanMs < MEASURE_MS) return;
    this.#isDone = true;
    const { user, system } = process.cpuUsage(start.cpu);
    const half = late.length >> 1;
    const driftMs = percentile(late.slice(half), 0.5) - percentile(late.slice(0, half), 0.5);
    const figures = {
      main: 1000 * percentile(late, 0.5),
      p99: 1000 * percentile(late, 0.99),
      p1: 1000 * percentile(late, 0.01),
      drift: 1000 * Math.abs(driftMs),
      '% of cycles run': (100 * (late.length - 1)) / Math.round(spanMs / this.#periodMs),
      '% CPU': (user + system) / 10 / spanMs,
    };
    report({ figures });
  }
}
