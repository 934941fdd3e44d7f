import { ComponentStatusBase, LinkStatusBase } from '../../gen/sen.kernel.js';
import type { Bus } from '../object/api.js';
import type { Link } from '../protocol/link.js';
import { linkFigures, type ComponentFigures, type Figures, type LinkFigures } from './figures.js';

/** Where each kernel shows its status. It is local whatever the kernel's `bus`, as the names are not unique beyond it. */
export const STATUS_BUS = 'local.kernel';

/** Keeps an object on a bus for each component and each link. */
export class StatusObjects {
  readonly #bus: Bus;
  readonly #components: ComponentStatus[] = [];
  readonly #links = new Map<Link, LinkStatus>();
  #linkCount = 0;

  constructor(bus: Bus) {
    this.#bus = bus;
  }

  show({ components, links }: Figures): void {
    components.forEach((figures, index) => (this.#components[index] ??= this.#addComponent(figures)).show(figures));
    for (const [link, figures] of links) this.#links.get(link)?.show(figures);
  }

  /** Shows a link from now until it closes. */
  addLink(link: Link): void {
    const status = new LinkStatus(`link_${++this.#linkCount}`, linkFigures(link, []));
    this.#links.set(link, status);
    this.#bus.add(status);
    void link.closed.then(() => {
      this.#links.delete(link);
      this.#bus.remove(status);
    });
  }

  // A component's name is free text, and an object's has to stand in a path.
  #addComponent(figures: ComponentFigures): ComponentStatus {
    let name = `component_${figures.component.replace(/[^\p{L}\p{N}_-]/gu, '_')}`;
    while (this.#components.some((other) => other.name === name)) name += '_';
    const status = new ComponentStatus(name, figures);
    this.#bus.add(status);
    return status;
  }
}

class ComponentStatus extends ComponentStatusBase {
  show(figures: ComponentFigures): void {
    this.setNextState(figures.state);
    this.setNextCycles(figures.cycles);
    this.setNextMeanCycleTime(figures.meanCycleTime);
    this.setNextWorstCycleTime(figures.worstCycleTime);
    this.setNextOverruns(figures.overruns);
    this.setNextErrors(figures.errors);
    this.setNextMissed(figures.missed);
  }
}

class LinkStatus extends LinkStatusBase {
  show(figures: LinkFigures): void {
    this.setNextRoundTrip(figures.roundTrip);
    this.setNextBytesSent(figures.bytesSent);
    this.setNextBytesReceived(figures.bytesReceived);
    this.setNextBacklog(figures.backlog);
    this.setNextDrops(figures.drops);
  }
}
