import type { Files } from './folders.js';

/** A package `demo` with a counter, and a class that has a property of each awkward kind. */
export const COUNTER_PACKAGE: Files = {
  'demo/stl/demo.stl': `package demo;
class Counter
{
  var step   : u32  [static];
  var value  : u64;
  var paused : bool [writable];
  fn add(amount: u32) -> u64;
  event reached(value: u64) [confirmed];
}
struct Circle { radius : f64, label : string }
struct Square { side : f64 }
variant Shape { Circle, Square }
abstract class Idea {}
class Sample
{
  var big    : u64;
  var low    : i64;
  var real   : f64;
  var small  : u8;
  var text   : string;
  var texts  : sequence<string>;
  var maybe  : optional<string>;
  var bytes  : sequence<u8>;
  var three  : array<f32, 3>;
  var when   : TimeStamp;
  var period : Duration;
  var shape  : Shape;
}
`,
  'demo/src/index.ts': `import { CounterBase } from '../gen/demo.js';

export class CounterImpl extends CounterBase {
  override update(): void {
    if (!this.paused) this.setNextValue(this.nextValue + BigInt(this.step));
  }
  protected override addImpl(amount: number): bigint {
    if (amount === 13) throw new Error('unlucky');
    const value = this.nextValue + BigInt(amount);
    this.setNextValue(value);
    this.emitReached(value);
    return value;
  }
}
`,
};

/** Runs one counter of that package, `c1` on `my.bus`, at 10 Hz. */
export const COUNTER_CONFIG = `build:
  - name: sim
    freqHz: 10
    imports: [demo]
    objects:
      - { name: c1, class: demo.CounterImpl, bus: my.bus, step: 2 }
`;
