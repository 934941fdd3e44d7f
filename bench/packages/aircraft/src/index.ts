// The workload puts RPR's modules in this package's fom/, as they cannot be shipped with it.
import type { LocalObject } from 'sen-ts';
import { spatialOf } from '../../../stream/models/aircraft.js';
import { StreamPublisher } from '../../../stream/sen-publishing.js';
import type { Settings } from '../../../stream/settings.js';
import { AircraftBase } from '../gen/rpr.js';

const entityType = { entityKind: 1, domain: 2, countryCode: 0, category: 1, subcategory: 0, specific: 0, extra: 0 };

class Aircraft extends AircraftBase {
  constructor(
    readonly index: number,
    readonly clock: StreamPublisher,
  ) {
    const entityIdentifier = { federateIdentifier: { siteID: 1, applicationID: 1 }, entityNumber: index };
    super(`o${index}`, { entityType, alternateEntityType: entityType, entityIdentifier });
  }

  override update(): void {
    if (this.clock.tick > 0) this.setNextSpatial(spatialOf(this.index, this.clock.tick));
  }
}

export default class extends StreamPublisher {
  protected override *objects({ count }: Settings): Iterable<LocalObject> {
    for (let index = 0; index < count; index++) yield new Aircraft(index, this);
  }
}
