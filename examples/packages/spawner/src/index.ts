import { Component, type Api } from 'sen-ts';
import { Ticket, TicketBase, type Configuration } from '../gen/spawner.js';

class TicketImpl extends TicketBase {}

/** Keeps replacing a ticket with a new one, and then stops the kernel. */
export default class Spawner extends Component<Configuration> {
  #ticket: TicketImpl | undefined;
  #issued = 0;

  override init(api: Api<Configuration>): void {
    const tickets = api.select(Ticket, api.config.bus);
    tickets.onAdded(({ name }) => api.log.info(`${name} is on the bus`));
    tickets.onRemoved(({ name }) => api.log.info(`${name} is gone`));
  }

  override update(api: Api<Configuration>): void {
    if (this.#ticket && api.time < this.#ticket.issued + api.config.interval) return;
    if (this.#issued === api.config.count) return api.requestKernelStop();

    const bus = api.bus(api.config.bus);
    if (this.#ticket) bus.remove(this.#ticket);
    this.#ticket = new TicketImpl(`ticket${++this.#issued}`, { issued: api.time });
    bus.add(this.#ticket);
  }

  override stop(api: Api<Configuration>): void {
    api.log.info(`issued ${this.#issued} tickets`);
  }
}
