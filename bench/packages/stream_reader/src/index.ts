import { Component, type Api } from 'sen-ts';
import { report } from '../../../report.js';
import { queryOf, readStream, type Streamed } from '../../../stream/sen-reading.js';
import { meterOf, type Settings } from '../../../stream/settings.js';

export default class extends Component<{ readonly run: string }> {
  override init(api: Api<{ readonly run: string }>): void {
    const settings = JSON.parse(api.config.run) as Settings;
    const list = api.query<Streamed>(queryOf(settings, 0));
    readStream(list, settings, meterOf('reader', settings));
    list.onAdded(({ name }) => name === 'o0' && report({ ready: true }));
  }
}
