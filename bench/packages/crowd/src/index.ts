import { Component, type Api } from 'sen-ts';
import { COUNT, cpuMs, FREQ_HZ, liveBytes } from '../../../join/settings.js';
import { report } from '../../../report.js';
import { positionOf, velocityOf } from '../../../stream/models/movers.js';
import { MoverBase } from '../gen/crowd.js';

class Mover extends MoverBase {}

/** Publishes the movers, and counts the cycles that it misses between the benchmark's "begin" and "end". */
export default class extends Component {
  #bytesBefore = 0;
  #command: unknown;
  #cycles = 0;
  #start = { cycles: 0, time: 0n, cpuMs: 0 };

  override init(api: Api): void {
    this.#bytesBefore = liveBytes();
    const bus = api.bus('bench.crowd');
    for (let index = 0; index < COUNT; index++) {
      bus.add(new Mover(`o${index}`, { position: positionOf(index, 1), velocity: velocityOf(index, 1), tick: 1 }));
    }
    process.on('message', (command) => {
      if (command === 'begin') liveBytes();
      this.#command = command;
    });
  }

  override update({ time }: Api): void {
    const cycles = ++this.#cycles;
    if (cycles === 2) report({ published: true });
    if (this.#command === 'begin') {
      this.#start = { cycles, time, cpuMs: cpuMs() };
      report({ armed: true });
    } else if (this.#command === 'end') {
      const due = Math.round((Number(time - this.#start.time) / 1e9) * FREQ_HZ);
      const spent = { cpuMs: cpuMs() - this.#start.cpuMs, missedCycles: due - (cycles - this.#start.cycles) };
      report({ usage: { ...spent, bytesEach: (liveBytes() - this.#bytesBefore) / COUNT } });
    }
    this.#command = undefined;
  }
}
