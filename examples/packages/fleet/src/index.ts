import type { Api } from 'sen-ts';
import { InspectorBase, Rechargeable, ScooterBase, TruckBase, Vehicle } from '../gen/fleet.js';

export class TruckImpl extends TruckBase {
  protected override describeImpl(): string {
    return `carries ${this.cargo} on ${this.wheels} wheels`;
  }
}

// A second implementation of the STL class Truck, which builds on the first.
export class TankerImpl extends TruckImpl {
  protected override describeImpl(): string {
    return `${super.describeImpl()}, in a tank`;
  }
}

export class ScooterImpl extends ScooterBase {
  protected override describeImpl(): string {
    return `hums along on ${this.wheels} wheels`;
  }
}

export class InspectorImpl extends InspectorBase {
  override registered(api: Api): void {
    // An interface selects its implementers, and a class its subclasses.
    api.select(Rechargeable, this.depotBus).onAdded(({ name, charge }) => {
      api.log.info(`${name} is ${charge * 100}% charged`);
    });

    const vehicles = api.select(Vehicle, this.depotBus);
    let answers = 0;
    vehicles.onAdded(async (vehicle) => {
      api.log.info(`${vehicle.name}, a ${vehicle.className}, ${await vehicle.describe()}`);
      if (++answers === vehicles.length) api.requestKernelStop();
    });
  }
}
