import { SenError, type Api } from 'sen-ts';
import { Calculator, CalculatorBase, StudentBase } from '../gen/calculator.js';

export class CalculatorImpl extends CalculatorBase {
  protected override divideImpl(a: number, b: number): number {
    if (b === 0) throw new SenError('not-allowed', 'cannot divide by zero');
    const result = Number((a / b).toFixed(this.decimals));
    this.emitDivided(result);
    return result;
  }

  protected override acceptDecimals(decimals: number): boolean {
    return decimals <= 6;
  }
}

export class StudentImpl extends StudentBase {
  override registered(api: Api): void {
    const report = (error: unknown) => {
      if (!(error instanceof SenError)) throw error;
      api.log.info(`${error.code}: ${error.message}`);
    };

    api.select(Calculator, this.calculatorBus).onAdded(async (calculator) => {
      calculator.onDivided((result) => api.log.info(`${calculator.name} announces ${result}`));

      api.log.info(`2 / 3 = ${await calculator.divide(2, 3)}`);
      await calculator.setNextDecimals(4);
      api.log.info(`2 / 3 = ${await calculator.divide(2, 3, { timeout: '5 s' })}`);

      await calculator.divide(1, 0).catch(report);
      await calculator.setNextDecimals(20).catch(report);
      api.requestKernelStop();
    });
  }
}
