import { CounterBase } from '../gen/demo.js';

export class CounterImpl extends CounterBase {
  override update(): void {
    if (!this.paused) this.setNextValue(this.nextValue + BigInt(this.step));
  }

  protected override addImpl(amount: number): bigint {
    const value = this.nextValue + BigInt(amount);
    this.setNextValue(value);
    this.emitReached(value);
    return value;
  }
}
