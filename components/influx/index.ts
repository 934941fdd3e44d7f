import type { Configuration } from '../../gen/sen.components.influx.js';
import { MergingTap } from '../../runtime/bus/merging-tap.js';
import { Component } from '../../runtime/kernel/component.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api } from '../../runtime/object/api.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { SenError } from '../../runtime/types/errors.js';
import { selectionProblems } from '../recorder/check-settings.js';
import { Points } from './points.js';
import { Sender } from './sender.js';

/** Sends what queries find in InfluxDB's line protocol. */
export default class Influx extends Component<Configuration> {
  #tap: MergingTap | undefined;
  #sender: Sender | undefined;

  override init(api: Api<Configuration>): void {
    const { selections, telegrafPort } = api.config;
    const problems = selectionProblems(selections, api.types);
    if (telegrafPort === 0) problems.push('telegrafPort: expected a port from 1 to 65535');
    if (problems.length > 0) throw new SenError('invalid-argument', problems.join('\n'));
    const sender = (this.#sender = new Sender(api.config, api.log));
    const tap = (this.#tap = new MergingTap(new Points(api, (line) => sender.add(line))));
    const distinct = new Map(selections.map((text) => [parseQuery(text).key, text]));
    for (const text of distinct.values()) internalsOf(api).inspector.open(text, { tap });
  }

  override update(): void {
    this.#tap?.end();
    this.#sender?.sendIfDue();
  }

  override async stop(api: Api<Configuration>): Promise<void> {
    internalsOf(api).drainRest();
    this.#tap?.end();
    await this.#sender?.close();
  }
}
