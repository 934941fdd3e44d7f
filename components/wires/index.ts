import type { Configuration } from '../../gen/sen.components.wires.js';
import { Component, SenError, type Api } from '../../runtime/index.js';
import { messageOf } from '../../runtime/types/errors.js';
import { Wire } from './wire.js';

/** Passes values from properties and events to properties and methods. */
export default class Wires extends Component<Configuration> {
  override init(api: Api<Configuration>): void {
    const bus = api.bus(api.config.bus);
    const wires: Wire[] = [];
    const problems = api.config.connections.flatMap((connection, index) => {
      try {
        const wire = new Wire(api, connection.name || `wire${index + 1}`, connection, wires);
        bus.add(wire);
        wires.push(wire);
        return [];
      } catch (error) {
        return [`connections[${index}]: ${messageOf(error)}`];
      }
    });
    if (problems.length > 0) throw new SenError('invalid-argument', problems.join('\n'));
  }
}
